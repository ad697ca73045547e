package dev.tessera.core

import org.json.JSONObject

/** The phone's clocks at one moment. Two have the same [boot] only if the phone did not restart between them. */
internal class Clocks(val wall: Long, val uptime: Long, val boot: String) {
    /** How much time has really passed, whatever was done to the wall clock. */
    fun elapsedSince(last: Clocks): Long {
        val (byWall, byUptime) = wall - last.wall to uptime - last.uptime
        // Had the phone restarted, its whole uptime would lie between the readings.
        if (byUptime >= 0 && (boot == last.boot || byWall < uptime)) return byUptime
        // Across a restart there is only the wall clock.
        return if (canBeRight(last.wall, wall)) maxOf(byWall, uptime) else uptime
    }
}

/** A time that nobody can set, shared by the app's processes. It gives a queued event its true age. */
internal class SteadyClock(private val folder: Folder) {
    class Reading(val time: Long, val clocks: Clocks) {
        constructor(json: JSONObject) :
            this(json.getLong("time"), Clocks(json.getLong("wall"), json.getLong("uptime"), json.getString("boot")))

        fun toJson(): JSONObject = jsonOf(
            "time" to time,
            "wall" to clocks.wall,
            "uptime" to clocks.uptime,
            "boot" to clocks.boot,
        )
    }

    /** Stands in for the file when that cannot be written. */
    private var unsaved: Reading? = null

    @Synchronized
    fun read(environment: Environment): Reading {
        // The file comes first: a later reading from another process would look like a restart.
        val last = unsaved ?: folder.load(FILE, ::Reading)
        val clocks = environment.clocks()
        val reading =
            Reading(last?.let { it.time + clocks.elapsedSince(it.clocks) } ?: maxOf(clocks.wall, EARLIEST), clocks)
        if (last == null ||
            !addsNothing(clocks, last.clocks)
        ) {
            unsaved =
                reading.takeIf { !folder.save(FILE, it.toJson()) && last != null }
        }
        return reading
    }

    /** A burst of events need not write the file for each. */
    private fun addsNothing(now: Clocks, last: Clocks): Boolean =
        now.boot == last.boot && now.wall - last.wall in 0 until MINUTE && now.uptime - last.uptime in 0 until MINUTE

    private companion object {
        const val FILE = "clock.json"
    }
}
