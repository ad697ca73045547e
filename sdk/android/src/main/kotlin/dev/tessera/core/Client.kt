package dev.tessera.core

import dev.tessera.Labels
import dev.tessera.LiveUpdateState
import org.json.JSONObject
import java.util.concurrent.Future
import java.util.concurrent.FutureTask

/** Decides what becomes an event. It exists before `configure`, since a tap can arrive first. */
internal class Client(private val environment: Environment) {
    private class Unwritten(val event: Event, val wall: Long, val uptime: Long)

    @Volatile
    private var configured: Lazy<Setup>? = null
    private val uploader by lazy { Uploader(checkNotNull(setup), environment) }
    private val afterConfigure = mutableListOf<(Setup) -> Unit>()

    /** Events from before `configure`, or while storage refuses them. */
    private val unwritten = ArrayDeque<Unwritten>()
    private var lastUptime = Long.MIN_VALUE

    val isConfigured: Boolean get() = configured != null

    val setup: Setup? get() = environment.attempt { configured?.value }

    fun configure(setup: Lazy<Setup>) {
        val waiting = synchronized(this) {
            configured = setup
            afterConfigure.toList().also { afterConfigure.clear() }
        }
        waiting.forEach(::whenConfigured)
        // The process may have been started to draw a new widget.
        checkWidgets()
        environment.later {
            writeEvents()
            uploader.plan(SECOND)
        }
    }

    fun link(destination: String, labels: Labels): String =
        markLink(destination, labels, setup?.catalog?.links.orEmpty())

    fun <Arm> variant(experiment: String, arms: List<Arm>): Arm? {
        val shipped = setup?.catalog?.shipped?.get(experiment)
        return arms.firstOrNull { it.toString() == shipped }
            ?: setup?.identity?.deviceId()?.let { armOf(experiment, arms, it) }
    }

    /** Tells whether the event is on disk, or needs to be no more. */
    fun record(event: Event): Boolean {
        note(event)
        return writeEvents()
    }

    /** For an event that need not cost its caller a write. */
    fun recordLater(event: Event): Unit = environment.later { record(event) }

    fun recordTap(url: String) {
        record(Event("tap", null, mapOf("url" to url)))
    }

    fun recordLiveUpdate(labels: Labels, state: LiveUpdateState): Unit = whenConfigured { setup ->
        if (!setup.identity.isOptedOut) setup.liveUpdates.event(labels, state, environment.now())?.let(::record)
    }

    fun setTileAdded(kind: String, isAdded: Boolean): Unit = whenConfigured { setup ->
        setup.tiles.set(kind, isAdded)
        checkWidgets()
    }

    fun visit() {
        record(Event("open"))
        readWidgetsAndLinks()
    }

    /** Takes over what the JavaScript SDK stored, once an install. It throws unless all of that is stored. */
    fun adopt(deviceId: String?, isOptedOut: Boolean, queue: List<JSONObject>) {
        val setup = checkNotNull(setup) { "Tessera is not configured." }
        if (setup.identity.hasAdopted) return
        val now = setup.clock.read(environment)
        for (queued in queue) {
            val age = now.clocks.wall - queued.getJSONObject("event").getLong("at")
            setup.queue.add(Entry(queued.put("time", now.time - age)))
        }
        setup.identity.adopt(deviceId, isOptedOut)
        readWidgetsAndLinks(isVisit = false)
        environment.later { uploader.plan(SECOND) }
    }

    fun checkWidgets(): Unit = environment.later { setup?.let { readWidgets(it, isVisit = false) } }

    fun flush(then: () -> Unit = {}): Future<Boolean> {
        val task = FutureTask { environment.attempt { writeEvents() and (setup != null && uploader.flush()) } == true }
        environment.later {
            task.run()
            then()
        }
        return task
    }

    fun setOptOut(isOptedOut: Boolean) {
        if (isOptedOut) synchronized(this) { unwritten.clear() }
        whenConfigured { setup ->
            setup.identity.setOptOut(isOptedOut)
            if (isOptedOut) setup.forgetEvents()
            // Also tries again to store an opt-out, for which there may now be room.
            checkWidgets()
        }
    }

    fun reset() {
        synchronized(this) { unwritten.clear() }
        whenConfigured { setup ->
            setup.forgetEvents()
            setup.identity.reset()
        }
    }

    private fun readWidgetsAndLinks(isVisit: Boolean = true): Unit = environment.later {
        val setup = setup ?: return@later
        readWidgets(setup, isVisit)
        val mayAsk = setup.identity.hasConsent && setup.backOff.remaining(environment.now()) == 0L
        if (mayAsk && setup.catalog.refresh()) setup.host.redraw()
    }

    private fun readWidgets(setup: Setup, isVisit: Boolean) {
        if (!setup.identity.hasConsent) return
        val (deviceId, now) = (setup.identity.deviceId() ?: return) to environment.now()
        val widgets = setup.host.installed()
        setup.snapshots.event(widgets, setup.tiles.added, isVisit, now)?.let(::record)
        setup.views.remember(widgets.orEmpty(), now)
        // One at a time, so that a tap on the main thread never waits for them all.
        setup.views.read(deviceId, now, isVisit) { events -> events.all(::record) }
    }

    @Synchronized
    private fun note(event: Event) {
        val (wall, uptime) = environment.now() to environment.uptime()
        // The server orders equal times by their random ids, which could put "dismissed" before "ended".
        lastUptime = maxOf(uptime, lastUptime + 1)
        val shift = if (event.age > 0) -event.age else lastUptime - uptime
        unwritten.addLast(Unwritten(event, wall + shift, uptime + shift))
        if (unwritten.size > EventQueue.CAPACITY) unwritten.removeFirst()
    }

    /** Tells whether none is left unwritten. */
    private fun writeEvents(): Boolean {
        val setup = setup ?: return false
        val written = mutableListOf<Event>()
        val isDone = synchronized(this) {
            if (setup.identity.isOptedOut) unwritten.clear()
            if (unwritten.isEmpty()) return true
            val now = setup.clock.read(environment)
            while (unwritten.isNotEmpty() && runCatching { write(unwritten.first(), now, setup) }.isSuccess) {
                written.add(unwritten.removeFirst().event)
            }
            unwritten.isEmpty()
        }
        environment.later { uploader.plan(if (written.any { it.type == "tap" }) 0 else SECOND) }
        if (setup.identity.hasConsent) {
            for (event in written) {
                environment.attempt {
                    setup.onEvent?.onEvent(event.recorded())
                }
            }
        }
        return isDone
    }

    private fun write(next: Unwritten, now: SteadyClock.Reading, setup: Setup) {
        val entry = Entry(
            setup.device,
            next.event.toJson(next.wall, setup.pathSegments),
            now.time - (now.clocks.uptime - next.uptime),
        )
        if (next.event.type ==
            "refresh"
        ) {
            setup.tallies.add(entry, environment.dayOf(next.wall))
        } else {
            setup.queue.add(entry)
        }
    }

    private fun whenConfigured(work: (Setup) -> Unit) {
        synchronized(this) { if (!isConfigured) return afterConfigure.plusAssign(work) }
        environment.attempt { setup?.let(work) }
    }
}
