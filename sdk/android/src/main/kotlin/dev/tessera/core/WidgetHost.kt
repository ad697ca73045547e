package dev.tessera.core

import dev.tessera.Labels

/** For how many [milliseconds] a widget was on screen between [start] and [end]. */
internal class Visible(val widgetId: String, val start: Long, val end: Long, val milliseconds: Long)

/** What the system knows of the app's widgets. */
internal interface WidgetHost {
    /** Null if the list cannot be read. An empty one would mean that all were removed. */
    fun installed(): List<Labels>?

    /** What the system has filed in this time, or null if it keeps no such record. */
    fun visible(from: Long, until: Long): List<Visible>?

    fun redraw()
}
