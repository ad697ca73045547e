package dev.tessera.flutter

import android.app.Application
import android.content.Context
import android.util.Log
import dev.tessera.TesseraBridge
import java.io.IOException

/** Configures the SDK from the app's asset, once for each process. */
internal object Startup {
    val events: Relay = Relay(capacity = 100)
    private var hasRun = false

    @Synchronized
    fun run(context: Context) {
        if (hasRun) return
        hasRun = true
        (context.applicationContext as? Application)?.registerActivityLifecycleCallbacks(Taps)
        val settings = try {
            context.assets.open("flutter_assets/tessera.json").reader().use { it.readText() }
        } catch (_: IOException) {
            Log.w("Tessera", "Not configured: list tessera.json under \"assets\" in pubspec.yaml.")
            return
        }
        // Some editors start a file with a byte order mark.
        TesseraBridge.configure(context, settings.removePrefix("\uFEFF")) { event ->
            events.send(mapOf("type" to event.type, "properties" to event.properties))
        }
    }
}
