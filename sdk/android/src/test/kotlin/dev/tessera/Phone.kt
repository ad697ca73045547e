package dev.tessera

import dev.tessera.core.Answer
import dev.tessera.core.Client
import dev.tessera.core.Device
import dev.tessera.core.Environment
import dev.tessera.core.Event
import dev.tessera.core.EventQueue
import dev.tessera.core.Folder
import dev.tessera.core.HOUR
import dev.tessera.core.Request
import dev.tessera.core.Server
import dev.tessera.core.Setup
import dev.tessera.core.Visible
import dev.tessera.core.WidgetHost
import dev.tessera.core.objects
import dev.tessera.core.text
import org.json.JSONObject
import java.io.File
import java.util.TimeZone

/** A real folder, with a clock, timers, a launcher and a server that the test controls. */
internal class Phone(val root: File) : WidgetHost {
    var now = 1_800_000_000_000
    var boot = "first"
    var zone: TimeZone = TimeZone.getTimeZone("UTC")
    private var startedAt = now - HOUR
    private val timers = mutableListOf<Pair<Long, Runnable>>()
    val warnings = mutableListOf<String>()

    /** The server's answer to a batch. Null is a receipt for all of it. */
    var reply: (List<JSONObject>) -> Answer? = { null }
    var linksReply = Answer(304, "")
    val linkRequests = mutableListOf<Request>()
    val batches = mutableListOf<JSONObject>()

    /** The events of the batches that got a full receipt. */
    val received = mutableListOf<JSONObject>()

    var widgets: List<Labels>? = null

    /** Each with the time at which the system filed it. */
    val filed = mutableListOf<Pair<Long, Visible>>()
    var redraws = 0

    val folder = Folder(File(root, "tessera"))
    val queue = EventQueue(folder.subfolder("events"))
    val environment = Environment(
        uptime = { now - startedAt },
        warn = { warnings.add(it) },
        now = { now },
        boot = { boot },
        timeZone = { zone },
        send = ::answer,
        schedule = { delay, work -> timers.add(now + delay to work) },
    )
    var client = Client(environment)

    fun setup(
        server: Server = Server.at("https://tessera.test", "key", ::answer)!!,
        appVersion: String = "1.0",
        links: List<SignedLink> = emptyList(),
        pathSegments: Int? = null,
        onEvent: EventListener? = null,
    ) = Setup(
        server,
        folder,
        File(root, "opt-out"),
        Device("16", appVersion, "DE", false),
        this,
        links,
        pathSegments,
        onEvent,
    )

    /** Ends the process, and starts another. */
    fun launch(setup: Setup? = setup()): Client {
        timers.clear()
        client = Client(environment)
        if (setup != null) client.configure(lazyOf(setup))
        return client
    }

    /** Changes the wall clock while no time passes. */
    fun setClock(jump: Long) {
        now += jump
        startedAt += jump
    }

    fun restart(after: Long) {
        now += after
        startedAt = now
        boot += "+"
        launch()
    }

    /** Moves the clock, and runs each timer on the way. */
    fun pass(time: Long) {
        val end = now + time
        while (true) {
            val timer = timers.minByOrNull { it.first }?.takeIf { it.first <= end } ?: break
            timers.remove(timer)
            now = maxOf(now, timer.first)
            timer.second.run()
        }
        now = end
    }

    fun flush(): Boolean = client.flush().also { pass(0) }.get()

    /** One field of all that the server has, after a flush. */
    fun delivered(field: String): List<String?> = flush().let { received.map { it.text(field) } }

    fun ofType(type: String) = received.filter { it.text("type") == type }

    fun recordGoals(count: Int) = repeat(count) { client.record(Event("goal", null, mapOf("name" to "$it"))) }

    override fun installed() = widgets

    override fun visible(from: Long, until: Long) = filed.filter { it.first in from until until }.map { it.second }

    override fun redraw() {
        redraws++
    }

    private fun answer(request: Request): Answer {
        val batch = JSONObject(request.body ?: return linksReply.also { linkRequests.add(request) })
        val events = batch.getJSONArray("events").objects()
        batches.add(batch)
        return reply(events)
            ?: Answer(200, """{"accepted":${events.size},"duplicates":0,"rejected":[]}""").also { received += events }
    }
}

internal fun refusal(status: Int, field: String = "events", retryAfter: Long? = null) =
    Answer(status, """{"error":{"code":"c","message":"Mend it.","field":"$field"}}""", retryAfter = retryAfter)
