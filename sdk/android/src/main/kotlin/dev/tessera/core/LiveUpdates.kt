package dev.tessera.core

import dev.tessera.Labels
import dev.tessera.LiveUpdateState

/** Remembers each Live Update's last state, since posting one and updating it are the same call. */
internal class LiveUpdates(private val folder: Folder) {
    /** Null unless the state is news. */
    @Synchronized
    fun event(labels: Labels, change: LiveUpdateState, now: Long): Event? {
        val id = labels.activityId.orEmpty()
        val seen = folder.load(FILE) { it } ?: jsonOf()
        seen.keyList().filter { now - (seen.optJSONObject(it)?.optLong("at") ?: 0) > DAY }.forEach(seen::remove)
        val last = seen.optJSONObject(id)
        val lastState = last?.text("state")
        val state = when {
            lastState == "dismissed" -> null

            change == LiveUpdateState.DISMISSED -> "dismissed"

            lastState == "ended" -> null

            change == LiveUpdateState.ENDED -> "ended"

            last == null -> "started"

            // A progress bar may be posted every second.
            else -> "updated".takeUnless { now - last.optLong("at") in 0 until MINUTE }
        } ?: return null
        folder.save(FILE, seen.put(id, jsonOf("state" to state, "at" to now)))
        return Event("activity", Labels(labels.kind, Labels.LIVE_UPDATE, activityId = id), mapOf("state" to state))
    }

    fun forget(): Unit = folder.remove(FILE)

    private companion object {
        const val FILE = "live-updates.json"
    }
}
