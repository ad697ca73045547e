package com.example.stocks

import android.app.Notification
import android.app.NotificationManager
import android.content.Context
import dev.tessera.Labels
import dev.tessera.LiveUpdateState
import dev.tessera.Tessera

fun postOrder(context: Context, manager: NotificationManager, builder: Notification.Builder, orderId: String) {
    val labels = Labels.ofLiveUpdate("Order", orderId)
    builder.setContentIntent(Tessera.pendingIntent(context, "myapp://order/$orderId", labels))
    manager.notify(orderId, 0, builder.build())
    Tessera.recordLiveUpdate(labels, LiveUpdateState.POSTED)
}
