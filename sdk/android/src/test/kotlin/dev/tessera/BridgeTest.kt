package dev.tessera

import android.appwidget.AppWidgetManager
import android.appwidget.AppWidgetProviderInfo
import android.content.ComponentName
import android.content.IntentFilter
import dev.tessera.android.Sdk
import dev.tessera.core.HOUR
import dev.tessera.core.LinkText
import dev.tessera.core.SECOND
import dev.tessera.core.keyList
import dev.tessera.core.objects
import dev.tessera.core.text
import org.json.JSONArray
import org.junit.Assert.assertEquals
import org.junit.Assert.assertThrows
import org.junit.Assert.assertTrue
import org.junit.Before
import org.junit.Test
import org.junit.runner.RunWith
import org.robolectric.RobolectricTestRunner
import org.robolectric.RuntimeEnvironment
import org.robolectric.Shadows.shadowOf
import org.robolectric.annotation.Config
import java.io.File

@RunWith(RobolectricTestRunner::class)
@Config(sdk = [23], manifest = Config.NONE)
internal class BridgeTest {
    private val app = RuntimeEnvironment.getApplication()
    private val phone = Phone(app.noBackupFilesDir)

    @Before
    fun configure() {
        Tessera.sdk = Sdk(phone.environment)
        val settings = """"awaitsAdoption": true, "kinds": {"VoltraWidget_stocksReceiver": "Stocks"}"""
        TesseraBridge.configure(app, """{"server": "https://tessera.test", "key": "key", $settings}""")
    }

    private fun call(name: String, arguments: String) = TesseraBridge.call(app, name, arguments).also {
        phone.pass(2 * SECOND)
    }

    private fun addWidget() = with(shadowOf(AppWidgetManager.getInstance(app))) {
        val info = AppWidgetProviderInfo().apply { provider = ComponentName(app, "app.VoltraWidget_stocksReceiver") }
        shadowOf(app.packageManager).addReceiverIfNotPresent(info.provider)
        shadowOf(
            app.packageManager,
        ).addIntentFilterForReceiver(info.provider, IntentFilter(AppWidgetManager.ACTION_APPWIDGET_UPDATE))
        addBoundWidget(7, info)
    }

    @Test
    fun `the recorded calls`() = JSONArray(File("../vectors/calls.json").readText()).objects().forEach { recorded ->
        val name = recorded.getString("name")
        if (name == "checkWidgets") addWidget()
        phone.received.clear()
        assertEquals(name, recorded.get("result"), JSONArray("[${call(name, "${recorded.get("arguments")}")}]").get(0))
        val wanted = recorded.getJSONArray("events").objects()
        assertEquals(name, wanted.size, phone.received.size)
        for ((fields, sent) in wanted.zip(phone.received)) {
            assertEquals(name, fields.keyList().map(fields::get), fields.keyList().map(sent::opt))
        }
    }

    @Test
    fun `a wrong call is named`() {
        for ((arguments, named) in listOf("""{"name": "buy", "amount": 1}""" to "amount", "{}" to "name")) {
            val problem = assertThrows(IllegalArgumentException::class.java) { call("recordGoal", arguments) }
            assertTrue(problem.message, named in problem.message.orEmpty())
        }
        assertEquals(emptyList<String>(), phone.queue.names)
    }

    @Test
    fun `nothing is sent until the old device is adopted, and its taps and installs have one kind`() {
        addWidget()
        val link = JSONArray(
            "[${call("link", """{"destination": "myapp://a", "labels": {"widgetId": 7}}""")}]",
        ).getString(0)
        Tessera.recordGoal("early")
        phone.pass(HOUR)
        assertEquals(0, phone.batches.size)

        for (id in listOf("old", "later")) call("adopt", """{"deviceId": "$id"}""")
        assertEquals(listOf("goal", "snapshot"), phone.received.map { it.text("type") })
        assertEquals(setOf("old"), phone.batches.map { it.getJSONObject("device").text("id") }.toSet())
        val installed = phone.ofType("snapshot").single().getJSONArray("widgets").objects().single().text("kind")
        assertEquals("Stocks" to "Stocks", installed to LinkText(link).marker?.labels?.kind)
    }

    @Test
    fun `an old opt-out is adopted`() {
        Tessera.recordGoal("early")
        call("adopt", """{"isOptedOut": true}""")
        phone.pass(HOUR)
        assertEquals(true to 0, Tessera.isOptedOut to phone.batches.size)
    }
}
