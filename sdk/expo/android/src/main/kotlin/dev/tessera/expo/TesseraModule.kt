package dev.tessera.expo

import dev.tessera.EventListener
import dev.tessera.Tessera
import dev.tessera.TesseraBridge
import expo.modules.kotlin.Promise
import expo.modules.kotlin.modules.Module
import expo.modules.kotlin.modules.ModuleDefinition
import expo.modules.kotlin.modules.ModuleDefinitionData
import kotlin.concurrent.thread

class TesseraModule : Module() {
    private val listener =
        EventListener { sendEvent("onEvent", mapOf("type" to it.type, "properties" to it.properties)) }

    override fun definition(): ModuleDefinitionData = ModuleDefinition {
        Name("Tessera")

        Function("settings") { Launch.settings }

        Function("call") { name: String, arguments: String ->
            TesseraBridge.call(checkNotNull(appContext.reactContext), name, arguments)
        }

        AsyncFunction("flush") { promise: Promise ->
            // All modules share this thread, so it must not wait for the network.
            thread { promise.resolve(runCatching { Tessera.flush().get() }.getOrDefault(false)) }
            Unit
        }

        Events("onEvent")

        OnStartObserving("onEvent") { EventRelay.start(listener) }

        OnStopObserving("onEvent") { EventRelay.stop(listener) }

        OnDestroy { EventRelay.stop(listener) }
    }
}
