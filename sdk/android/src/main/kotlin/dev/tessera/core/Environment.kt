package dev.tessera.core

import java.io.File
import java.util.TimeZone
import java.util.UUID
import java.util.concurrent.ScheduledThreadPoolExecutor
import java.util.concurrent.TimeUnit

// Times are milliseconds, and count from 1970.
internal const val SECOND: Long = 1000
internal const val MINUTE: Long = 60 * SECOND
internal const val HOUR: Long = 60 * MINUTE
internal const val DAY: Long = 24 * HOUR

/** The clocks, the background thread, the network and the log, which tests replace. */
internal class Environment(
    /** Since the phone started, sleep included. */
    val uptime: () -> Long,
    val warn: (String) -> Unit,
    val now: () -> Long = System::currentTimeMillis,
    val boot: () -> String = { bootId },
    val timeZone: () -> TimeZone = TimeZone::getDefault,
    val send: (Request) -> Answer = { sendOverHttp(it) },
    /** Runs work after a delay. All of it takes turns on one thread. */
    private val schedule: (
        Long,
        Runnable,
    ) -> Unit = { delay, work -> thread.schedule(work, delay, TimeUnit.MILLISECONDS) },
) {
    fun clocks(): Clocks = Clocks(now(), uptime(), boot())

    /** The phone's date at this time, in days from 1970. */
    fun dayOf(time: Long): Long = (time + timeZone().getOffset(time)) / DAY

    fun later(delay: Long = 0, work: () -> Unit): Unit = schedule(delay) { attempt(work) }

    /** Analytics must never crash the app. */
    fun <T> attempt(work: () -> T): T? = try {
        work()
    } catch (error: Exception) {
        warn(error.toString())
        null
    }
}

private val thread by lazy {
    ScheduledThreadPoolExecutor(1) { Thread(it, "Tessera").apply { isDaemon = true } }
}

/** The system may withhold its id. No process outlives a restart, so one of its own will do. */
private val bootId by lazy {
    runCatching { File("/proc/sys/kernel/random/boot_id").readText() }.getOrElse { UUID.randomUUID().toString() }
}
