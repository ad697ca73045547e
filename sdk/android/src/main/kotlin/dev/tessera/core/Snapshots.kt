package dev.tessera.core

import dev.tessera.Labels
import org.json.JSONObject

/** Remembers the last snapshot, so that another is sent only after a change or a day. */
internal class Snapshots(private val folder: Folder) {
    /** Null if there is nothing to tell. A list that could not be read is null, and stays out of the event. */
    fun event(widgets: List<Labels>?, tiles: List<Labels>?, isVisit: Boolean, now: Long): Event? {
        val last = folder.load(FILE) { it }
        // A restore starts the app before its widgets are back. Were this list the baseline, each would be an add.
        val isTooEarly = !isVisit && widgets?.isEmpty() == true && last?.optBoolean("hasWidgets") != true
        // Without their ids, a restore that renumbers the widgets changes nothing.
        val lists = mapOf(
            "widgets" to widgets?.takeUnless { isTooEarly }?.map { it.copy(widgetId = null) },
            "controls" to tiles,
        )
        if (lists.values.all { it == null }) return null
        val summary = lists.values.map { list -> list?.map { it.context().orEmpty() }?.distinct()?.sorted() }.toString()
        // A process that only runs in the background repeats no list, and so makes no request for one.
        if (last?.text("lists") == summary && (!isVisit || now - last.optLong("at") in 0 until DAY)) return null
        val hasWidgets = lists["widgets"] != null || last?.optBoolean("hasWidgets") == true
        folder.save(FILE, JSONObject().put("lists", summary).put("at", now).put("hasWidgets", hasWidgets))
        return Event("snapshot", null, lists)
    }

    fun forget(): Unit = folder.remove(FILE)

    private companion object {
        const val FILE = "snapshot.json"
    }
}
