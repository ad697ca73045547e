package dev.tessera.core

/** Decides when the queue is sent. All of it runs on the background thread. */
internal class Uploader(private val setup: Setup, private val environment: Environment) {
    private val sender = Sender(setup, environment)

    /** By the uptime. */
    private var nextFlush: Long? = null

    /** Flushes after [delay], so that a burst shares one request, or else when the back-off ends. */
    fun plan(delay: Long) {
        setup.queue.tidy(setup.clock.read(environment).time)
        val wait = maxOf(delay, setup.backOff.remaining(environment.now()))
        val now = environment.uptime()
        // A timer stands still while the phone sleeps, so one that is overdue is not relied on.
        if (nextFlush?.let { it in now..now + wait } == true) return
        nextFlush = now + wait
        environment.later(wait) {
            nextFlush = null
            flush()
        }
    }

    /** Tells whether nothing is left but today's tallies. */
    fun flush(): Boolean = sendQueue().also { isDone ->
        if (!isDone) plan(if (setup.identity.hasConsent) SECOND else MINUTE)
    }

    private fun sendQueue(): Boolean {
        if (setup.identity.isOptedOut) setup.forgetEvents()
        setup.tallies.closeDaysOtherThan(environment.dayOf(environment.now()))
        if (setup.queue.names.isEmpty()) return true
        // Consent that cannot be read is this process's trouble, and no reason for the others to back off.
        if (!setup.identity.hasConsent || setup.backOff.remaining(environment.now()) > 0) return false
        return try {
            // Tallies stay open until the server answers again, or every retry would make events of them.
            if (setup.backOff.isFailing) sender.sendQueue()
            setup.tallies.closeAll()
            sender.sendQueue()
            true
        } catch (error: Exception) {
            environment.warn("Events are kept for later. ${error.message}")
            setup.backOff.fail(environment.now(), (error as? UploadFailure)?.retryAfter)
            false
        }
    }
}
