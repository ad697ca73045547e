package dev.tessera

import dev.tessera.core.Answer
import dev.tessera.core.DAY
import dev.tessera.core.HOUR
import dev.tessera.core.MINUTE
import dev.tessera.core.SECOND
import dev.tessera.core.Server
import dev.tessera.core.text
import org.junit.Assert.assertEquals
import org.junit.Assert.assertFalse
import org.junit.Assert.assertTrue
import org.junit.Test
import java.io.IOException

internal class UploadTest : PhoneCase() {
    private val sizes get() = phone.batches.map { it.getJSONArray("events").length() }

    @Test
    fun `a burst shares requests of a hundred, a second later, and a tap goes at once`() {
        phone.recordGoals(150)
        phone.pass(SECOND - 1)
        assertEquals(emptyList<Int>(), sizes)
        phone.pass(1)
        client.recordTap("myapp://a?_tsr=~")
        phone.pass(0)
        assertEquals(listOf(100, 50, 1), sizes)
    }

    @Test
    fun `a week of failures loses nothing and makes no storm`() {
        val failures = listOf(
            refusal(401),
            refusal(429),
            refusal(503),
            refusal(422, "device.id"),
            Answer(200, "<html>Sign in</html>"),
            Answer(200, """{"accepted":0,"duplicates":0,"rejected":[]}"""),
            Answer(400, "Bad Request"),
            null,
        )
        phone.reply = { failures[phone.batches.size % failures.size] ?: throw IOException("No answer") }
        phone.recordGoals(3)
        phone.pass(7 * DAY)
        assertTrue("${sizes.size}", sizes.size in 7 * 24..2 * 7 * 24 + 12)
        phone.reply = { null }
        phone.pass(HOUR)
        assertEquals(listOf("0", "1", "2"), phone.delivered("name"))
    }

    @Test
    fun `neither a restart nor a flush cuts Retry-After short`() {
        phone.reply = { refusal(429, retryAfter = 10 * MINUTE) }
        phone.recordGoals(1)
        assertFalse(phone.flush())
        phone.launch().visit()
        assertFalse(phone.flush())
        phone.pass(10 * MINUTE - 1)
        assertEquals(1, sizes.size + phone.linkRequests.size)
        phone.pass(1)
        assertEquals(2, sizes.size)
    }

    @Test
    fun `only the event at fault is dropped`() {
        phone.reply = { events -> refusal(422).takeIf { events.any { it.text("name") == "3" } } }
        phone.recordGoals(6)
        assertEquals(listOf("0", "1", "2", "4", "5"), phone.delivered("name"))
        assertEquals(listOf("An event was dropped. The server answered 422: Mend it."), phone.warnings)
    }

    @Test
    fun `a proxy's 413 makes batches smaller and drops nothing`() {
        phone.reply = { Answer(413, "Too large") }
        phone.recordGoals(4)
        assertFalse(phone.flush())
        assertEquals(listOf(4, 2, 1) to 4, sizes to phone.queue.names.size)
    }

    @Test
    fun `an event keeps the version that it was recorded in`() {
        phone.recordGoals(1)
        phone.launch(phone.setup(appVersion = "2.0"))
        phone.recordGoals(1)
        phone.flush()
        assertEquals(
            listOf("1.0", "2.0"),
            phone.batches.map {
                it.getJSONObject("device").text("appVersion")
            }.sortedBy { it },
        )
    }

    @Test
    fun `an event is dated by its age, whatever was done to the clock`() {
        phone.reply = { refusal(503) }
        phone.setClock(-3 * DAY)
        phone.recordGoals(1)
        phone.pass(MINUTE)
        phone.setClock(3 * DAY)
        phone.recordGoals(1)
        val recorded = phone.now
        phone.reply = { null }
        phone.restart(after = 2 * HOUR)
        assertEquals(listOf("${recorded - MINUTE}", "$recorded"), phone.delivered("at"))
    }

    @Test
    fun `a shipped arm replaces the device's own until it is taken back, and redraws the widgets`() {
        val arms = listOf("plain", "arrow")
        val own = client.variant("rows", arms)
        val other = arms.first { it != own }
        for ((shipped, arm) in listOf("""{"rows":"$other"}""" to other, """{"rows":"new"}""" to own, "{}" to own)) {
            phone.linksReply = Answer(200, """{"links":[],"shipped":$shipped}""")
            client.visit()
            phone.pass(0)
            assertEquals(arm, client.variant("rows", arms))
        }
        assertEquals(3, phone.redraws)
    }

    @Test
    fun `fetched links replace the compiled ones, redraw the widgets, and belong to their key`() {
        val compiled = SignedLink("myapp://a", "Stocks", "widget", null, null, null, emptyMap(), "old")
        val link = """{"destination":"myapp://a","kind":"Stocks","surface":"widget","region":null,"token":"new"}"""
        phone.linksReply = Answer(200, """{"links":[$link]}""", etag = "1")
        phone.launch(phone.setup(links = listOf(compiled)))
        assertEquals("myapp://a?_tsr=old", client.link("myapp://a", Labels("Stocks")))
        for (reply in listOf(phone.linksReply, phone.linksReply, Answer(200, "{}"))) {
            phone.linksReply = reply
            client.visit()
            phone.pass(0)
        }
        assertEquals("myapp://a?_tsr=new", client.link("myapp://a", Labels("Stocks")))
        assertEquals(1 to "1", phone.redraws to phone.linkRequests.last().headers["If-None-Match"])

        val otherApp = Server.at("https://tessera.test", "other") { Answer(304, "") }!!
        phone.launch(phone.setup(otherApp, links = listOf(compiled)))
        assertEquals("myapp://a?_tsr=old", client.link("myapp://a", Labels("Stocks")))
    }
}
