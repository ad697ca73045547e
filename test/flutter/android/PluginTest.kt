package dev.tessera.flutter

import android.app.Activity
import android.content.Context
import android.content.Intent
import android.os.Bundle
import dev.tessera.Labels
import io.flutter.embedding.engine.plugins.FlutterPlugin
import io.flutter.embedding.engine.plugins.activity.ActivityPluginBinding
import io.flutter.plugin.common.BinaryMessenger
import io.flutter.plugin.common.EventChannel
import io.flutter.plugin.common.MethodCall
import io.flutter.plugin.common.MethodChannel
import io.flutter.plugin.common.PluginRegistry.NewIntentListener
import org.junit.Assert.assertEquals
import org.junit.Assert.assertTrue
import org.junit.Test
import org.junit.runner.RunWith
import org.robolectric.Robolectric
import org.robolectric.RobolectricTestRunner
import org.robolectric.RuntimeEnvironment
import org.robolectric.annotation.Config
import org.robolectric.shadows.ShadowLooper
import java.io.File
import java.net.InetAddress
import java.net.ServerSocket
import java.util.zip.ZipEntry
import java.util.zip.ZipOutputStream

/** Plays Flutter's part towards one instance of the plugin. */
private class Engine(private val context: Context) :
    FlutterPlugin.FlutterPluginBinding(),
    ActivityPluginBinding {
    private val handlers = HashMap<String, Any>()
    val listeners = ArrayList<NewIntentListener>()
    val plugin = TesseraPlugin().also { it.onAttachedToEngine(this) }

    override fun getApplicationContext() = context

    override fun getBinaryMessenger() = BinaryMessenger { channel, handler -> handlers[channel] = handler }

    override fun addOnNewIntentListener(listener: NewIntentListener) {
        listeners.add(listener)
    }

    override fun removeOnNewIntentListener(listener: NewIntentListener) {
        listeners.remove(listener)
    }

    fun listen(channel: String) = ArrayList<Any>().also { heard ->
        (handlers["dev.tessera/$channel"] as EventChannel.StreamHandler).onListen(null) { heard.add(it) }
    }

    fun call(name: String, arguments: String): String {
        var answer = ""
        val result = object : MethodChannel.Result {
            override fun success(result: Any?) {
                answer = "$result"
            }

            override fun error(code: String, message: String?, details: Any?) {
                answer = "error: $message"
            }
        }
        val handler = handlers["dev.tessera/calls"] as MethodChannel.MethodCallHandler
        handler.onMethodCall(MethodCall(name, arguments), result)
        return answer
    }
}

@RunWith(RobolectricTestRunner::class)
@Config(sdk = [23])
class PluginTest {
    private val app = RuntimeEnvironment.getApplication()

    /** It never answers, so no upload gets anywhere. */
    private val server = ServerSocket(0, 0, InetAddress.getByName("127.0.0.1"))

    private fun tap(symbol: String) =
        TesseraHomeWidget.intent(app, "myapp://stock/$symbol", Labels(symbol), Activity::class.java)

    private fun launch(intent: Intent, saved: Bundle? = null) =
        Robolectric.buildActivity(Activity::class.java, intent).create(saved).get().intent

    private fun addSettings() {
        val settings = """{"server":"http://127.0.0.1:${server.localPort}","key":"key","appGroup":"group.stocks"}"""
        val files = mapOf("AndroidManifest.xml" to "-", "assets/flutter_assets/tessera.json" to "\uFEFF$settings")
        val archive = File(app.cacheDir, "assets.apk")
        ZipOutputStream(archive.outputStream()).use { zip ->
            for ((name, text) in files) {
                zip.putNextEntry(ZipEntry(name))
                zip.write(text.toByteArray())
            }
        }
        app.assets.addAssetPath(archive.path)
    }

    private fun List<Any>.kindsOf(type: String): List<Any?> {
        ShadowLooper.idleMainLooper()
        return map { it as Map<*, *> }.filter { it["type"] == type }.map { (it["properties"] as Map<*, *>)["kind"] }
    }

    // One test, since the plugin starts once in a process.
    @Test
    fun eachTapCountsOnceAndEnginesShareOneSdk() {
        addSettings()
        Robolectric.setupContentProvider(StartupProvider::class.java)
        val cold = launch(tap("cold"))
        assertEquals("es.antonborri.home_widget.action.LAUNCH", cold.action)
        assertEquals("myapp://stock/cold", cold.dataString)
        launch(tap("restored"), Bundle())
        launch(tap("recents").addFlags(Intent.FLAG_ACTIVITY_LAUNCHED_FROM_HISTORY))
        ShadowLooper.idleMainLooper()

        val main = Engine(app)
        val taps = main.listen("taps")
        val events = main.listen("events")
        main.plugin.onAttachedToActivity(main)
        main.plugin.onDetachedFromActivityForConfigChanges()
        main.plugin.onReattachedToActivityForConfigChanges(main)
        repeat(2) {
            val warm = tap("warm")
            repeat(2) { main.listeners.single().onNewIntent(warm) }
        }
        assertEquals(listOf("cold", "warm", "warm"), events.kindsOf("tap"))
        assertEquals(listOf("cold", "warm", "warm").map { "myapp://stock/$it" }, taps)

        val background = Engine(app)
        val backgroundEvents = background.listen("events")
        assertEquals(38, main.call("deviceId", "{}").length)
        assertEquals(main.call("deviceId", "{}"), background.call("deviceId", "{}"))
        background.call("recordAction", """{"name":"update","labels":{"kind":"first"}}""")
        assertEquals(listOf("first"), backgroundEvents.kindsOf("action"))
        background.plugin.onDetachedFromEngine(background)
        main.call("recordAction", """{"name":"update","labels":{"kind":"second"}}""")
        assertEquals(listOf("second"), events.kindsOf("action"))

        val refusal = main.call("recordGoal", """{"name":"buy","worth":1}""")
        assertTrue(refusal, refusal.startsWith("error") && "worth" in refusal)
        server.close()
    }
}
