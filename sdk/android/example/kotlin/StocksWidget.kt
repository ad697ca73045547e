package com.example.stocks

import android.R
import android.appwidget.AppWidgetManager
import android.appwidget.AppWidgetProvider
import android.content.BroadcastReceiver
import android.content.Context
import android.content.Intent
import android.widget.RemoteViews
import dev.tessera.Tessera

class StocksWidget : AppWidgetProvider() {
    override fun onUpdate(context: Context, manager: AppWidgetManager, widgetIds: IntArray) {
        for (widgetId in widgetIds) {
            val views = RemoteViews(context.packageName, R.layout.list_content)
            val labels = Tessera.labels(context, widgetId)
            views.setOnClickPendingIntent(R.id.content, Tessera.pendingIntent(context, "myapp://stock/AAPL", labels))
            views.setPendingIntentTemplate(R.id.list, Tessera.rowTemplate(context, MainActivity::class.java))
        }
    }

    override fun onReceive(context: Context, intent: Intent) {
        super.onReceive(context, intent)
        Tessera.onReceive(this, context, intent)
    }
}

/** What a `RemoteViewsFactory` gives for a row. */
fun stockRow(context: Context, widgetId: Int, symbol: String, position: Int): RemoteViews {
    val row = RemoteViews(context.packageName, R.layout.simple_list_item_1)
    val layout = Tessera.variant("row-layout", listOf("plain", "arrow"))
    val labels = Tessera.labels(context, widgetId).withRegion("row-${position + 1}").withVariant(layout)
    row.setOnClickFillInIntent(R.id.text1, Tessera.rowIntent("myapp://stock/$symbol", labels))
    return row
}

class UpdateButton : BroadcastReceiver() {
    override fun onReceive(context: Context, intent: Intent) {
        val widgetId = intent.getIntExtra(AppWidgetManager.EXTRA_APPWIDGET_ID, 0)
        Tessera.recordAction("update", Tessera.labels(context, widgetId))
        Tessera.finishAfterUpload(this)
    }
}
