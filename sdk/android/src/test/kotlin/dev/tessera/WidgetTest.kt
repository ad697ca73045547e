package dev.tessera

import dev.tessera.core.DAY
import dev.tessera.core.HOUR
import dev.tessera.core.MINUTE
import dev.tessera.core.SECOND
import dev.tessera.core.Visible
import dev.tessera.core.objects
import dev.tessera.core.sizeClassOf
import dev.tessera.core.text
import org.junit.Assert.assertEquals
import org.junit.Test

internal class WidgetTest : PhoneCase() {
    private fun stocks(id: Int) = Labels("Stocks", family = "androidSmall", widgetId = "$id")

    private fun visit(widgets: List<Labels>? = phone.widgets) {
        phone.widgets = widgets
        client.visit()
        phone.pass(2 * SECOND)
    }

    private fun lists(name: String = "widgets") =
        phone.ofType("snapshot").map { it.optJSONArray(name)?.objects()?.map { entry -> entry.text("kind") } }

    private fun see(widgetId: Int, milliseconds: Long) {
        phone.pass(HOUR)
        phone.filed.add(phone.now to Visible("$widgetId", phone.now - HOUR, phone.now - 20 * MINUTE, milliseconds))
        phone.pass(SECOND)
    }

    @Test
    fun `a list is sent after a change or a day, and never if it cannot be read`() {
        visit(null)
        visit(listOf(stocks(1)))
        visit(null)
        visit(listOf(stocks(1)))
        phone.pass(DAY)
        visit()
        visit(emptyList())
        assertEquals(listOf(listOf("Stocks"), listOf("Stocks"), emptyList()), lists())
    }

    @Test
    fun `a restore is no add or removal`() {
        for (widgets in listOf(emptyList(), listOf(stocks(1)), listOf(stocks(52)))) {
            phone.widgets = widgets
            phone.launch()
            phone.pass(MINUTE)
        }
        assertEquals(listOf(listOf("Stocks")), lists())
    }

    @Test
    fun `tiles are listed once one has reported`() {
        visit(emptyList())
        for (isAdded in listOf(true, true, false)) {
            client.setTileAdded("Scan", isAdded)
            phone.pass(MINUTE)
        }
        assertEquals(listOf(null, listOf("Scan"), emptyList()), lists("controls"))
    }

    @Test
    fun `a size class follows the cells of a common phone`() {
        val sizes = listOf(130 to 102, 276 to 102, 203 to 220, 276 to 220, 130 to 337, 349 to 455, 0 to 0)
        assertEquals(
            listOf("Tiny", "Strip", "Small", "Medium", "Tall", "Large").map { "android$it" } + null,
            sizes.map { (width, height) -> sizeClassOf(width, height) },
        )
    }

    @Test
    fun `each record is one view however often it is read, also of a deleted widget`() {
        visit(listOf(stocks(1), stocks(2)))
        see(1, 12_500)
        val end = phone.filed.single().second.end
        repeat(2) { visit() }
        see(2, 3000)
        see(1, 0)
        see(99, 1000)
        visit(listOf(stocks(1)))
        val views = phone.ofType("view")
        assertEquals(listOf("1" to 12.5, "2" to 3.0), views.map { it.text("widgetId") to it.getDouble("seconds") })
        assertEquals(listOf("Stocks", "androidSmall", "$end"), listOf("kind", "family", "at").map(views[0]::text))
    }

    @Test
    fun `a record that is read again after a crash has the same id`() {
        visit(listOf(stocks(1)))
        val cursor = phone.folder.read("views.json")!!
        see(1, 1000)
        visit()
        phone.folder.write("views.json", cursor)
        visit()
        assertEquals(listOf(2), phone.ofType("view").groupingBy { it.text("id") }.eachCount().values.toList())
    }

    @Test
    fun `time on screen from an opt-out is never sent, and the background reads twice a day`() {
        visit(listOf(stocks(1)))
        client.setOptOut(true)
        see(1, 1000)
        client.setOptOut(false)
        phone.pass(MINUTE)
        // Filed after the opt-in, but begun before it.
        phone.filed.add(phone.now to Visible("1", phone.now - 30 * MINUTE, phone.now, 1000))
        val requests = phone.batches.size
        repeat(24) {
            see(1, 2000)
            client.checkWidgets()
        }
        phone.pass(MINUTE)
        assertEquals(List(24) { 2.0 }, phone.ofType("view").map { it.getDouble("seconds") })
        assertEquals(2, phone.batches.size - requests)
    }

    @Test
    fun `a Live Update starts once, is updated at most once a minute, and stays over`() {
        val changes = List(3) { LiveUpdateState.POSTED } +
            listOf(LiveUpdateState.ENDED, LiveUpdateState.POSTED, LiveUpdateState.DISMISSED, LiveUpdateState.ENDED)
        for (change in changes) {
            phone.launch().recordLiveUpdate(Labels.ofLiveUpdate("Ride", "7"), change)
            phone.pass(40 * SECOND)
        }
        assertEquals(listOf("started", "updated", "ended", "dismissed"), phone.delivered("state"))
    }
}
