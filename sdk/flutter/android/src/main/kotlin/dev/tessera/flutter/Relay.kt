package dev.tessera.flutter

import android.os.Handler
import android.os.Looper
import io.flutter.plugin.common.EventChannel

/** Gives each value to one engine, the last to listen. While none listens, it keeps the newest [capacity]. */
internal class Relay(private val capacity: Int) {
    private val main = Handler(Looper.getMainLooper())
    private val sinks = LinkedHashMap<Listener, EventChannel.EventSink>()
    private val waiting = ArrayDeque<Any>()

    fun send(value: Any) {
        main.post {
            waiting.addLast(value)
            if (waiting.size > capacity) waiting.removeFirst()
            deliver()
        }
    }

    private fun deliver() {
        val sink = sinks.values.lastOrNull() ?: return
        while (waiting.isNotEmpty()) sink.success(waiting.removeFirst())
    }

    /** One engine's end of the channel. */
    inner class Listener : EventChannel.StreamHandler {
        override fun onListen(arguments: Any?, events: EventChannel.EventSink) {
            sinks[this] = events
            deliver()
        }

        override fun onCancel(arguments: Any?) {
            sinks.remove(this)
        }
    }
}
