package dev.tessera

import dev.tessera.core.DAY
import dev.tessera.core.Entry
import dev.tessera.core.Event
import dev.tessera.core.HOUR
import dev.tessera.core.MINUTE
import org.junit.Assert.assertEquals
import org.junit.Assert.assertTrue
import org.junit.Test
import java.util.TimeZone
import kotlin.concurrent.thread

/** Two widgets, with a new process for each of 60 rounds of reloads. */
internal fun Phone.reloadForADay(start: () -> Unit = { launch() }) = repeat(60) {
    start()
    for (kind in listOf("Stocks", "News")) client.record(Event("refresh", Labels(kind)))
    pass(24 * MINUTE)
}

internal class TallyTest : PhoneCase() {
    private val counts get() = phone.ofType("refresh").map { it.optInt("count", 1) }

    private fun refresh() = client.record(Event("refresh", Labels("Stocks")))

    @Test
    fun `a device whose app is never opened makes few requests, and loses no refresh`() {
        phone.widgets = listOf(Labels("Stocks", widgetId = "1"), Labels("News", widgetId = "2"))
        phone.pass(DAY - phone.now % DAY)
        repeat(3) {
            val (requests, events) = phone.batches.size to phone.received.size
            phone.reloadForADay()
            assertTrue(phone.batches.size - requests <= 4 && phone.received.size - events <= 6)
        }
        phone.flush()
        assertEquals(3 * 120, counts.sum())
    }

    @Test
    fun `a tally goes with another upload, dated at its last refresh`() {
        repeat(4) {
            refresh()
            phone.pass(MINUTE)
        }
        val last = phone.now - MINUTE
        assertTrue(phone.flush())
        assertEquals(listOf(1), counts)
        phone.recordGoals(1)
        phone.flush()
        assertEquals(listOf(1, 3) to last, counts to phone.ofType("refresh").last().getLong("at"))
    }

    @Test
    fun `a tally ends at the phone's midnight`() {
        phone.zone = TimeZone.getTimeZone("Asia/Kathmandu")
        phone.pass(DAY - (phone.now + 5 * HOUR + 45 * MINUTE) % DAY - 3 * MINUTE)
        repeat(6) {
            refresh()
            phone.pass(MINUTE)
        }
        phone.pass(DAY)
        phone.flush()
        assertEquals(listOf(1, 2, 1, 2), counts)
    }

    @Test
    fun `a tally that was sent without an answer keeps its id and count`() {
        repeat(3) { refresh() }
        phone.reply = { refusal(503) }
        phone.flush()
        refresh()
        phone.reply = { null }
        phone.pass(HOUR)
        val first = phone.batches.first().getJSONArray("events").getJSONObject(1)
        assertEquals(listOf(1, 2, 1), counts)
        assertEquals(first.getString("id"), phone.received[1].getString("id"))
    }

    @Test
    fun `writers that race with a closer lose no refresh`() {
        val setups = List(4) { phone.setup() }
        val writers = setups.map { setup ->
            thread {
                repeat(100) {
                    setup.tallies.add(
                        Entry(setup.device, Event("refresh", Labels("Stocks")).toJson(phone.now, null), phone.now),
                        1,
                    )
                    if (it % 30 == 0) setup.tallies.closeAll()
                }
            }
        }
        writers.forEach(Thread::join)
        phone.flush()
        assertEquals(400, counts.sum())
    }
}
