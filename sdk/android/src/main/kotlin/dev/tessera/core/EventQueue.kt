package dev.tessera.core

import org.json.JSONObject

/** An event that waits. [time] is by the [SteadyClock]. */
internal class Entry(val device: Device, val event: JSONObject, val time: Long) {
    constructor(
        json: JSONObject,
    ) : this(Device(json.getJSONObject("device").toString()), json.getJSONObject("event"), json.getLong("time"))

    val at: Long = event.getLong("at")
    val name: String = "${time}_${event.getString("type")}_${event.getString("id")}.json"

    fun toJson(): JSONObject = jsonOf("device" to device.toJson(), "event" to event, "time" to time)
}

/** One file an event, named `<time>_<type>_<id>.json`, so that the names alone say what to drop. */
internal class EventQueue(val folder: Folder) {
    /** Oldest first. */
    val names: List<String> get() = folder.names.filter { it.endsWith(".json") }.sorted()

    fun add(entry: Entry): Unit = folder.write(entry.name, entry.toJson().toString())

    /** A damaged file is deleted. One that cannot be read just now stays. */
    fun entry(name: String): Entry? =
        runCatching { folder.parse(name, ::Entry) ?: null.also { folder.remove(name) } }.getOrNull()

    fun remove(entries: List<Entry>): Unit = entries.forEach { folder.remove(it.name) }

    /** Drops what is over the capacity, refreshes and views first, and what a process left when it died while writing. */
    fun tidy(now: Long) {
        val (expendable, others) = names.partition { it.split('_').getOrNull(1) in listOf("refresh", "view") }
        (expendable + others).dropLast(CAPACITY).forEach(folder::remove)
        folder.names.filter { it.endsWith(Folder.DRAFT) && it < "${now - HOUR}" }.forEach(folder::remove)
    }

    companion object {
        const val CAPACITY: Int = 1000
    }
}
