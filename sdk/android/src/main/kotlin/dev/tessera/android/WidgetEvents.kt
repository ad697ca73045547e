package dev.tessera.android

import android.appwidget.AppWidgetManager
import dev.tessera.core.Visible

/**
 * The system's `AppWidgetEvent`s, or null before API 36.1. They are public API, and are called by name only so that
 * these sources also compile in an app whose `compileSdk` is lower.
 */
internal fun widgetEvents(manager: AppWidgetManager, from: Long, until: Long): List<Visible>? {
    val query = runCatching {
        AppWidgetManager::class.java.getMethod("queryAppWidgetEvents", Long::class.java, Long::class.java)
    }.getOrNull() ?: return null
    return (query.invoke(manager, from, until) as List<*>).filterNotNull().map { event ->
        Visible(
            widgetId = event.call("getAppWidgetId").toString(),
            start = event.call("getStart").call("toEpochMilli") as Long,
            end = event.call("getEnd").call("toEpochMilli") as Long,
            milliseconds = event.call("getVisibleDuration").call("toMillis") as Long,
        )
    }
}

private fun Any.call(getter: String): Any = checkNotNull(javaClass.getMethod(getter).invoke(this))
