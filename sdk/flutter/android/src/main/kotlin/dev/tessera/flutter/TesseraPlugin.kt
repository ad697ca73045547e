package dev.tessera.flutter

import android.content.Context
import android.os.Handler
import android.os.Looper
import dev.tessera.Tessera
import dev.tessera.TesseraBridge
import io.flutter.embedding.engine.plugins.FlutterPlugin
import io.flutter.embedding.engine.plugins.activity.ActivityAware
import io.flutter.embedding.engine.plugins.activity.ActivityPluginBinding
import io.flutter.plugin.common.EventChannel
import io.flutter.plugin.common.MethodCall
import io.flutter.plugin.common.MethodChannel
import kotlin.concurrent.thread

/** Joins one engine to the SDK, which all engines share. */
public class TesseraPlugin :
    FlutterPlugin,
    ActivityAware {
    private val taps = Taps.destinations.Listener()
    private val events = Startup.events.Listener()
    private var activity: ActivityPluginBinding? = null

    override fun onAttachedToEngine(binding: FlutterPlugin.FlutterPluginBinding) {
        val context = binding.applicationContext
        // The provider runs only in the app's main process.
        Startup.run(context)
        MethodChannel(binding.binaryMessenger, "dev.tessera/calls").setMethodCallHandler { call, result ->
            answer(context, call, result)
        }
        EventChannel(binding.binaryMessenger, "dev.tessera/taps").setStreamHandler(taps)
        EventChannel(binding.binaryMessenger, "dev.tessera/events").setStreamHandler(events)
    }

    override fun onDetachedFromEngine(binding: FlutterPlugin.FlutterPluginBinding) {
        taps.onCancel(null)
        events.onCancel(null)
    }

    override fun onAttachedToActivity(binding: ActivityPluginBinding) {
        activity = binding
        binding.addOnNewIntentListener(Taps)
    }

    override fun onDetachedFromActivity() {
        activity?.removeOnNewIntentListener(Taps)
        activity = null
    }

    override fun onReattachedToActivityForConfigChanges(binding: ActivityPluginBinding) {
        onAttachedToActivity(binding)
    }

    override fun onDetachedFromActivityForConfigChanges() {
        onDetachedFromActivity()
    }

    private fun answer(context: Context, call: MethodCall, result: MethodChannel.Result) {
        if (call.method == "flush") return flush(result)
        try {
            result.success(TesseraBridge.call(context, call.method, call.arguments as? String ?: "{}"))
        } catch (error: IllegalArgumentException) {
            result.error("tessera", error.message, null)
        }
    }

    private fun flush(result: MethodChannel.Result) {
        thread(name = "tessera-flush") {
            val isSent = runCatching { Tessera.flush().get() }.getOrDefault(false)
            Handler(Looper.getMainLooper()).post { result.success("$isSent") }
        }
    }
}
