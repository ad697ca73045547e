package dev.tessera.expo

import dev.tessera.EventListener
import dev.tessera.RecordedEvent

/** Keeps the latest events until the script listens, since a launch's tap and open come before it runs. */
internal object EventRelay : EventListener {
    private const val CAPACITY = 100

    private var waiting = emptyList<RecordedEvent>()
    private var listener: EventListener? = null

    @Synchronized
    override fun onEvent(event: RecordedEvent) {
        listener?.onEvent(event) ?: run { waiting = (waiting + event).takeLast(CAPACITY) }
    }

    @Synchronized
    fun start(next: EventListener) {
        listener = next
        waiting.forEach(next::onEvent)
        waiting = emptyList()
    }

    /** After a reload, the old module may stop later than the new one starts. */
    @Synchronized
    fun stop(last: EventListener) {
        if (listener === last) listener = null
    }
}
