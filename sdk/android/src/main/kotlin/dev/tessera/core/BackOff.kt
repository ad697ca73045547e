package dev.tessera.core

import kotlin.random.Random

/** The pause after a failed upload. It is in a file, so that neither a restart nor another process cuts it short. */
internal class BackOff(private val folder: Folder) {
    private class Pause(val failures: Int, val from: Long, val until: Long)

    /** Stands in for the file when that cannot be written. */
    @Volatile
    private var unsaved: Pause? = null

    private val pause: Pause
        get() = unsaved ?: folder.load(FILE) { Pause(it.getInt("failures"), it.getLong("from"), it.getLong("until")) }
            ?: Pause(0, 0, 0)

    /** Whether the last upload failed. */
    val isFailing: Boolean get() = pause.failures > 0

    /** A clock that was set back ends the pause, which could otherwise last for years. */
    fun remaining(now: Long): Long = pause.let { if (now < it.from) 0 else maxOf(0, it.until - now) }

    fun fail(now: Long, retryAfter: Long?) {
        val failures = pause.failures
        val longest = minOf(5 * SECOND shl minOf(failures, 10), HOUR)
        val next = Pause(
            failures + 1,
            now,
            now + maxOf(Random.nextLong(longest / 2, longest), minOf(retryAfter ?: 0, DAY)),
        )
        unsaved =
            next.takeIf {
                !folder.save(FILE, jsonOf("failures" to it.failures, "from" to it.from, "until" to it.until))
            }
    }

    fun succeed() {
        unsaved = null
        folder.remove(FILE)
    }

    private companion object {
        const val FILE = "back-off.json"
    }
}
