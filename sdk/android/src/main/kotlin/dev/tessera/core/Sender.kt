package dev.tessera.core

import org.json.JSONArray
import org.json.JSONObject
import java.io.IOException

internal class UploadFailure(message: String, val retryAfter: Long? = null) : IOException(message)

/**
 * Sends the queue. An event is deleted only once the server has answered for it.
 *
 * Two processes may both send one event; the server drops the second by its id.
 */
internal class Sender(private val setup: Setup, private val environment: Environment) {
    fun sendQueue() {
        val names = setup.queue.names
        for (batch in names.chunked(BATCH_SIZE)) {
            // Before the events, so that those of a device that is reset meanwhile are gone, and not the new one's.
            val deviceId = setup.identity.deviceId() ?: throw UploadFailure("The device's id cannot be read just now.")
            for (entries in batch.mapNotNull(setup.queue::entry).groupBy(Entry::device).values) send(entries, deviceId)
        }
        // What is left could not be read or deleted. It held up no other event, and must not cause a busy loop.
        if (setup.queue.names.any(names.toSet()::contains)) throw UploadFailure("Some of them cannot be read just now.")
    }

    private fun send(entries: List<Entry>, deviceId: String) {
        if (!setup.identity.hasConsent) return
        val device = entries[0].device.toJson().put("id", deviceId)
        var answer = setup.server.post("events", datedBatch(entries).put("device", device))
        // A clock that was set while the phone restarted gives a wrong age, though the event's own time may be right.
        if (rejectionsIn(answer, entries.size).orEmpty().any { it.text("code") == "too_old" }) {
            answer =
                setup.server.post(
                    "events",
                    jsonOf("device" to device, "events" to JSONArray(entries.map(Entry::event))),
                )
        }

        val rejections = rejectionsIn(answer, entries.size)
        if (rejections != null) {
            for (rejection in rejections) environment.warn("An event was rejected. ${rejection.text("message")}")
            setup.backOff.succeed()
            return setup.queue.remove(entries)
        }

        val problem = answer.json?.optJSONObject("error")?.takeIf { it.has("code") && it.has("message") }
        val message = "The server answered ${answer.status}: ${problem?.text("message") ?: "not as Tessera does."}"
        val field = problem?.text("field").orEmpty()
        val blamesAnEvent =
            answer.status in listOf(400, 413, 422) && problem != null && field != "sentAt" &&
                !field.startsWith("device")
        when {
            // A proxy's 413 is a reason for smaller batches, though never for dropping an event.
            entries.size > 1 && (blamesAnEvent || answer.status == 413) ->
                entries.chunked((entries.size + 1) / 2).forEach { send(it, deviceId) }

            blamesAnEvent -> {
                environment.warn("An event was dropped. $message")
                setup.queue.remove(entries)
            }

            else -> throw UploadFailure(message, answer.retryAfter)
        }
    }

    /** Dates each event by its age and the present wall clock, which the server corrects through `sentAt`. */
    private fun datedBatch(entries: List<Entry>): JSONObject {
        val now = setup.clock.read(environment)
        val (sentAt, times) = timesToSend(entries.map { now.clocks.wall - (now.time - it.time) }, now.clocks.wall)
        val events = entries.zip(times) { entry, at -> JSONObject(entry.event.toString()).put("at", at) }
        return jsonOf("sentAt" to sentAt, "events" to JSONArray(events))
    }

    /** Null unless the answer accounts for every event. A captive portal answers 200 too. */
    private fun rejectionsIn(answer: Answer, sent: Int): List<JSONObject>? = runCatching {
        val receipt = checkNotNull(answer.json)
        receipt.getJSONArray("rejected").objects().takeIf {
            answer.status == 200 && receipt.getInt("accepted") + receipt.getInt("duplicates") + it.size == sent
        }
    }.getOrNull()

    private companion object {
        const val BATCH_SIZE = 100
    }
}
