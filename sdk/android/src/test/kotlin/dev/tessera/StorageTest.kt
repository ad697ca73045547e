package dev.tessera

import dev.tessera.core.DAY
import dev.tessera.core.Event
import dev.tessera.core.HOUR
import dev.tessera.core.SECOND
import dev.tessera.core.text
import org.junit.Assert.assertEquals
import org.junit.Assert.assertFalse
import org.junit.Assert.assertNotEquals
import org.junit.Assert.assertNull
import org.junit.Assert.assertTrue
import org.junit.Test
import java.io.File
import java.nio.file.Files

internal class StorageTest : PhoneCase() {
    private val deviceId get() = client.setup?.identity?.deviceId()

    @Test
    fun `processes that start together share one id, and a kill loses no finished event`() {
        phone.folder.removeAll()
        val java = File(System.getProperty("java.home"), "bin/java").path
        val processes = listOf("100", "100", "100000").map {
            ProcessBuilder(
                java,
                "-cp",
                System.getProperty("java.class.path"),
                Writer::class.java.name,
                "${phone.root}",
                it,
            ).start()
        }
        val outputs = processes.map { it.inputStream.bufferedReader() }
        val lines = outputs.map { output -> List(1 + 100) { output.readLine() } }
        processes.last().destroyForcibly()
        processes.forEach(Process::waitFor)
        phone.queue.folder.write("1_goal_empty.json", "")
        phone.queue.folder.write("2_goal_cut.json", """{"device":{},"event":{"ty""")

        val names = phone.delivered("name")
        assertEquals(setOf(deviceId), lines.map { it[0] }.toSet())
        assertTrue(names.containsAll(lines.flatMap { it.drop(1) }))
        assertEquals(names.distinct(), names)
        assertEquals(emptyList<String>(), phone.queue.names)
    }

    /** Prints its device's id, and then the name of each event that it has recorded. */
    object Writer {
        @JvmStatic
        fun main(args: Array<String>) {
            val client = Phone(File(args[0])).launch()
            println(client.setup?.identity?.deviceId())
            repeat(args[1].toInt()) {
                val name = "${ProcessHandle.current().pid()}-$it"
                client.record(Event("goal", null, mapOf("name" to name)))
                println(name)
                // Or the one that is to be killed would fill the queue while the others start.
                if (it > 100) Thread.sleep(20)
            }
        }
    }

    @Test
    fun `a full queue drops refreshes first, and then the oldest`() {
        phone.recordGoals(999)
        client.record(Event("refresh", Labels("Stocks")))
        repeat(2) { client.record(Event("open")) }
        phone.pass(2 * SECOND)
        assertEquals(List(998) { "${it + 1}" } + listOf(null, null), phone.delivered("name"))
        assertEquals(0, phone.ofType("refresh").size)
    }

    @Test
    fun `an unreadable id is kept, and events wait for it`() {
        val id = deviceId
        val file = File(phone.folder.path, "device/id").toPath()
        val moved = Files.move(file, file.resolveSibling("locked"))
        // Root can read any file, but not a link that points to itself.
        Files.createSymbolicLink(file, file)
        phone.recordGoals(1)
        assertNull(deviceId)
        assertFalse(phone.flush())

        Files.delete(file)
        Files.move(moved, file)
        phone.pass(HOUR)
        assertEquals(listOf(id), phone.batches.map { it.getJSONObject("device").text("id") })
    }

    @Test
    fun `events wait in memory before configure, and while storage refuses them`() {
        phone.launch(null).recordTap("myapp://a?_tsr=~")
        phone.folder.write("events", "")
        client.configure(lazyOf(phone.setup()))
        phone.recordGoals(1)
        assertFalse(phone.flush())
        phone.folder.remove("events")
        assertEquals(listOf("tap", "goal"), phone.delivered("type"))
    }

    @Test
    fun `an opt-out discards, outlasts a restore, and ends when it is undone`() {
        val old = deviceId
        phone.widgets = listOf(Labels("Stocks", widgetId = "1"))
        phone.recordGoals(1)
        client.setOptOut(true)
        // A backup has the opt-out, and not the folder.
        phone.folder.removeAll()
        phone.launch().visit()
        phone.pass(DAY)
        assertEquals(0, phone.batches.size + phone.linkRequests.size + phone.queue.names.size)
        assertNotEquals(old, deviceId)

        client.setOptOut(false)
        assertEquals(listOf("snapshot"), phone.delivered("type"))
    }

    @Test
    fun `a reset starts a new device with an empty queue`() {
        val old = deviceId
        repeat(2) { client.record(Event("refresh", Labels("Stocks"))) }
        client.reset()
        phone.recordGoals(1)
        assertEquals(listOf("goal"), phone.delivered("type"))
        assertNotEquals(old, phone.batches.single().getJSONObject("device").text("id"))
    }

    @Test
    fun `onEvent hears of each event with its labels, and its failure costs nothing`() {
        val heard = mutableListOf<Pair<String, Map<String, String>>>()
        phone.launch(phone.setup(onEvent = { error(heard.add(it.type to it.properties)) }))
        client.recordTap(client.link("myapp://secret", Labels("Stocks", config = mapOf("list" to "Tech"))))
        phone.widgets = listOf(Labels("Stocks", widgetId = "1"))
        assertEquals(listOf("tap", "snapshot"), phone.delivered("type"))
        client.setOptOut(true)
        phone.recordGoals(1)
        val tap = mapOf("kind" to "Stocks", "surface" to "widget", "config.list" to "Tech")
        assertEquals(listOf("tap" to tap, "snapshot" to mapOf("installed" to "Stocks")), heard)
    }
}
