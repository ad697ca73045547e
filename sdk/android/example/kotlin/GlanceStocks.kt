package com.example.stocks

import android.content.Context
import androidx.glance.GlanceId
import androidx.glance.GlanceModifier
import androidx.glance.action.clickable
import androidx.glance.appwidget.GlanceAppWidgetManager
import androidx.glance.appwidget.action.actionStartActivity
import dev.tessera.Tessera

/** For use in `provideGlance`. */
fun opensStock(context: Context, id: GlanceId): GlanceModifier {
    val labels = Tessera.labels(context, GlanceAppWidgetManager(context).getAppWidgetId(id))
    return GlanceModifier.clickable(actionStartActivity(Tessera.intent(context, "myapp://stock/AAPL", labels)))
}
