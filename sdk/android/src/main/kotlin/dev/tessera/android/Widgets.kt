package dev.tessera.android

import android.appwidget.AppWidgetManager
import android.content.ComponentName
import android.content.Context
import android.content.Intent
import dev.tessera.Labels
import dev.tessera.Options
import dev.tessera.core.Environment
import dev.tessera.core.Visible
import dev.tessera.core.WidgetHost
import dev.tessera.core.sizeClassOf

/** The app's widgets, as the system lists them. */
internal class Widgets(
    private val context: Context,
    private val options: Options,
    private val environment: Environment,
) : WidgetHost {
    /** Null on a device without widgets. */
    private val manager: AppWidgetManager? get() = AppWidgetManager.getInstance(context)

    /** It has no kind if the system does not know the id. */
    fun labelsOf(widgetId: Int): Labels =
        runCatching { labelsOf(widgetId, checkNotNull(manager).getAppWidgetInfo(widgetId).provider) }
            .getOrDefault(Labels(widgetId = "$widgetId"))

    override fun installed(): List<Labels>? = runCatching {
        idsByProvider().flatMap { (provider, ids) -> ids.map { labelsOf(it, provider) } }
    }.getOrNull()

    override fun visible(from: Long, until: Long): List<Visible>? = manager?.let { widgetEvents(it, from, until) }

    override fun redraw() {
        for ((provider, ids) in idsByProvider().filterValues(IntArray::isNotEmpty)) {
            val update = Intent(AppWidgetManager.ACTION_APPWIDGET_UPDATE).setComponent(provider)
            context.sendBroadcast(update.putExtra(AppWidgetManager.EXTRA_APPWIDGET_IDS, ids))
        }
    }

    private fun idsByProvider(): Map<ComponentName, IntArray> {
        val manager = checkNotNull(manager)
        // The manager's own list is of every app's providers, and only of those for the home screen.
        val update = Intent(AppWidgetManager.ACTION_APPWIDGET_UPDATE).setPackage(context.packageName)
        val providers = context.packageManager.queryBroadcastReceivers(update, 0).map {
            ComponentName(context, it.activityInfo.name)
        }
        return providers.associateWith(manager::getAppWidgetIds)
    }

    private fun labelsOf(widgetId: Int, provider: ComponentName): Labels {
        val size = manager?.getAppWidgetOptions(widgetId)
        return Labels(
            kind = options.kinds.kindOf(provider),
            // These two are its size in portrait, whichever way the phone is held.
            family = size?.let {
                sizeClassOf(
                    width = it.getInt(AppWidgetManager.OPTION_APPWIDGET_MIN_WIDTH),
                    height = it.getInt(AppWidgetManager.OPTION_APPWIDGET_MAX_HEIGHT),
                )
            },
            config = environment.attempt { options.configs.configOf(widgetId) }.orEmpty(),
            widgetId = "$widgetId",
        )
    }
}
