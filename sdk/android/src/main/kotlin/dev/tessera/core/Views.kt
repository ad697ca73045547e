package dev.tessera.core

import dev.tessera.Labels
import org.json.JSONArray
import org.json.JSONObject
import java.util.UUID

/** Turns the system's record of time on screen into `view` events. */
internal class Views(private val folder: Folder, private val host: WidgetHost) {
    /** The system's record names a widget by its id alone, and outlives it. So each id's labels are kept for a while. */
    fun remember(widgets: List<Labels>, now: Long) {
        val known = folder.load(WIDGETS) { it } ?: jsonOf()
        val before = known.toString()
        val today = now / DAY
        for (labels in widgets) known.put(labels.widgetId.orEmpty(), labels.toJson().put("day", today))
        known.keyList().filter { today - known.getJSONObject(it).optLong("day") > KEPT_DAYS }.forEach(known::remove)
        if (known.toString() != before) folder.save(WIDGETS, known)
    }

    /**
     * Hands over what the system has filed since the last reading, and moves on if [record] has stored it all. The
     * first reading only starts the cursor, so nothing from before an opt-in or a reset is taken.
     */
    fun read(deviceId: String, now: Long, isVisit: Boolean, record: (List<Event>) -> Boolean) {
        val last = folder.load(CURSOR) { it } ?: return moveTo(now, now, emptyList())
        val (start, cursor) = last.optLong("start") to last.optLong("at")
        if (!isVisit && now - cursor in 0 until BACKGROUND_PAUSE) return
        // The system files a record some time after its end, so the cursor is a time of reading, and not an event's.
        val visible = host.visible(maxOf(minOf(cursor, now) - OVERLAP, minOf(start, now)), now) ?: return
        val known = folder.load(WIDGETS) { it } ?: jsonOf()
        val events = visible.filter {
            it.milliseconds > 0 && it.start >= minOf(start, now)
        }.mapNotNull { view -> eventOf(view, known, deviceId, now) }
        val lastIds = last.optJSONArray("ids").toString()
        if (record(
                events.filter {
                    it.id.toString() !in lastIds
                },
            )
        ) {
            moveTo(minOf(start, now), now, events.takeLast(REMEMBERED_IDS))
        }
    }

    fun forget(): Unit = listOf(CURSOR, WIDGETS).forEach(folder::remove)

    /** Its id comes from the record itself, so the server stores it once however often it is read. */
    private fun eventOf(view: Visible, known: JSONObject, deviceId: String, now: Long): Event? {
        val labels = labelsOf(known.optJSONObject(view.widgetId) ?: return null)
        val id = UUID.nameUUIDFromBytes("$deviceId ${view.widgetId} ${view.start} ${view.end}".toByteArray())
        val seconds = minOf(view.milliseconds, DAY) / 1000.0
        return Event("view", labels, mapOf("seconds" to seconds), id, age = maxOf(0, now - view.end))
    }

    private fun moveTo(start: Long, now: Long, events: List<Event>) {
        folder.save(CURSOR, jsonOf("start" to start, "at" to now, "ids" to JSONArray(events.map { it.id.toString() })))
    }

    private companion object {
        const val WIDGETS = "widgets.json"
        const val CURSOR = "views.json"
        const val KEPT_DAYS = 30
        const val REMEMBERED_IDS = 200

        /** For a record that was being filed during the last reading. */
        const val OVERLAP = MINUTE

        /** Each reading makes a request, and the system keeps its record for days. */
        const val BACKGROUND_PAUSE = 12 * HOUR
    }
}
