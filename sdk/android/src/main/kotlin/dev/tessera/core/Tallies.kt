package dev.tessera.core

import java.util.UUID

/**
 * Counts the refreshes that follow the day's first, so that they need no request of their own.
 *
 * A tally is one file, with its count in its name. To add to it or to close it is to rename it, which happens whole or
 * not at all, and fails if another process was quicker. A closed tally never changes again.
 */
internal class Tallies(val folder: Folder, private val queue: EventQueue) {
    /** A file's name. The file holds the tally's first refresh, and [time] and [at] are those of its last. */
    private class Tally(
        val key: String,
        val id: String,
        val count: Int,
        val time: Long,
        val at: Long,
        val state: String,
    ) {
        val name: String get() = listOf(key, id, count, time, at, state).joinToString("_")

        fun closed(): Tally = Tally(key, id, count, time, at, CLOSED)

        fun plus(refresh: Entry): Tally =
            Tally(key, id, count + 1, maxOf(time, refresh.time), if (refresh.time > time) refresh.at else at, state)
    }

    private val all: List<Tally> get() = folder.names.mapNotNull(::tallyNamed)

    /** Queues the day's first refresh with these labels, and tallies any later one. */
    fun add(refresh: Entry, day: Long) {
        val key = "$day+${UUID.nameUUIDFromBytes(
            "${refresh.device}${labelsOf(refresh.event).context()}".toByteArray(),
        )}"
        val marker = "${key}_first"
        if (marker !in folder.names) {
            queue.add(refresh)
            // Without the marker, the next refresh is merely an event too.
            runCatching { folder.write(marker, "") }
            return
        }
        for (attempt in 1..ATTEMPTS) {
            val tally = all.firstOrNull { it.key == key && it.state == OPEN && it.count < LIMIT } ?: break
            if (folder.move(tally.name, tally.plus(refresh).name)) return
        }
        folder.write(
            Tally(key, refresh.event.getString("id"), 1, refresh.time, refresh.at, OPEN).name,
            refresh.toJson().toString(),
        )
    }

    /** Moves the tallies of other days to the queue, and forgets those days. */
    fun closeDaysOtherThan(today: Long) {
        close { !it.key.startsWith("$today+") }
        folder.names.filter { !it.startsWith("$today+") && tallyNamed(it) == null }.forEach(folder::remove)
    }

    fun closeAll(): Unit = close { true }

    /** It also finishes for a process that died while closing. Both would queue the very same event. */
    private fun close(isDue: (Tally) -> Boolean) {
        for (tally in all) {
            val closed = tally.closed()
            if (tally.state == CLOSED ||
                (isDue(tally) && folder.move(tally.name, closed.name))
            ) {
                runCatching { enqueue(closed) }
            }
        }
    }

    /** A damaged file is deleted. One that cannot be read or queued just now stays. */
    private fun enqueue(tally: Tally) {
        val first = folder.parse(tally.name, ::Entry)
        if (first !=
            null
        ) {
            queue.add(Entry(first.device, first.event.put("count", tally.count).put("at", tally.at), tally.time))
        }
        folder.remove(tally.name)
    }

    private fun tallyNamed(name: String): Tally? =
        NAME.matchEntire(name)?.destructured?.let { (key, id, count, time, at, state) ->
            Tally(key, id, count.toInt(), time.toLong(), at.toLong(), state)
        }

    companion object {
        /** The most that the server takes in one event. */
        const val LIMIT: Int = 10_000
        private const val ATTEMPTS = 20
        private const val OPEN = "open"
        private const val CLOSED = "closed"
        private val NAME = Regex("([^_]+)_([^_]+)_(\\d{1,5})_(-?\\d{1,15})_(-?\\d{1,15})_($OPEN|$CLOSED)")
    }
}
