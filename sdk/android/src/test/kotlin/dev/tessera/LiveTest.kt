package dev.tessera

import dev.tessera.core.DAY
import dev.tessera.core.Event
import dev.tessera.core.HOUR
import dev.tessera.core.LinkText
import dev.tessera.core.SECOND
import dev.tessera.core.Server
import dev.tessera.core.Visible
import dev.tessera.core.sendOverHttp
import org.junit.Assert.assertEquals
import org.junit.Assert.assertFalse
import org.junit.Assert.assertTrue
import org.junit.Assume.assumeNotNull
import org.junit.Test
import java.net.InetAddress
import java.net.ServerSocket

/** Over real HTTP. `test/android/package.ts` starts the server, and then checks its reports. */
internal class LiveTest : PhoneCase() {
    private fun server(keyName: String): Server {
        assumeNotNull(System.getenv("TEST_SERVER"))
        return Server.at(System.getenv("TEST_SERVER"), System.getenv(keyName)) { sendOverHttp(it) }!!
    }

    @Test
    fun `from link to report`() {
        val cities = Labels("Cities", family = "androidMedium", config = mapOf("icon" to "🏠"), widgetId = "7")
        phone.widgets = listOf(cities)
        phone.launch(phone.setup(server("TEST_SDK_KEY"))).visit()
        phone.pass(HOUR)
        assertEquals(1, phone.redraws)

        phone.filed.add(phone.now - SECOND to Visible("7", phone.now - HOUR, phone.now - SECOND, 12_500))
        client.visit()
        phone.pass(0)
        for (url in listOf(
            client.link("myapp://city/Zürich 東京?id=1", cities),
            client.link("myapp://a", Labels("每日诗词")),
        )) {
            client.recordTap(LinkText(url).let { it.reported(it.marker!!) })
        }
        client.record(Event("action", Labels("Scan", Labels.TILE), mapOf("name" to "scan", "success" to true)))
        client.record(Event("goal", null, mapOf("name" to "buy", "value" to 4.5)))
        client.record(Event("goal", null, mapOf("name" to "")))
        for (state in listOf(LiveUpdateState.POSTED, LiveUpdateState.DISMISSED)) {
            client.recordLiveUpdate(Labels.ofLiveUpdate("Ride", "7"), state)
        }

        // As if the first answer had been lost, everything is uploaded twice.
        val entries = phone.queue.names.mapNotNull(phone.queue::entry)
        assertTrue(phone.flush())
        entries.forEach(phone.queue::add)
        assertTrue(phone.flush())
        assertEquals(setOf("An event was rejected. name: is required"), phone.warnings.toSet())
    }

    @Test
    fun `days of refreshes`() {
        val server = server("TEST_TALLIES_SDK_KEY")
        phone.pass(DAY - phone.now % DAY)
        repeat(3) { phone.reloadForADay { phone.launch(phone.setup(server)) } }
        assertTrue(phone.flush())
    }

    @Test
    fun `a server that hangs is given up on`() = ServerSocket(0, 1, InetAddress.getLoopbackAddress()).use { silent ->
        phone.launch(phone.setup(Server.at("http://localhost:${silent.localPort}", "key") { sendOverHttp(it, 200) }!!))
        phone.recordGoals(1)
        assertFalse(phone.flush())
        assertEquals(1, phone.queue.names.size)
    }
}
