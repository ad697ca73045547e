package dev.tessera.flutter

import android.app.Activity
import android.app.PendingIntent
import android.content.Context
import android.content.Intent
import dev.tessera.Labels
import dev.tessera.Tessera

/** Links for widgets written in Kotlin, with the action without which `home_widget` drops them. */
public object TesseraHomeWidget {
    private const val LAUNCH = "es.antonborri.home_widget.action.LAUNCH"

    /** Like [Tessera.intent], for Glance's `actionStartActivity`. */
    @JvmStatic
    @JvmOverloads
    public fun intent(
        context: Context,
        destination: String,
        labels: Labels,
        activity: Class<out Activity>? = null,
    ): Intent = Tessera.intent(context, destination, labels, activity).setAction(LAUNCH)

    /** Like [Tessera.pendingIntent], for RemoteViews or a notification. */
    @JvmStatic
    @JvmOverloads
    public fun pendingIntent(
        context: Context,
        destination: String,
        labels: Labels,
        activity: Class<out Activity>? = null,
    ): PendingIntent = PendingIntent.getActivity(
        context,
        0,
        intent(context, destination, labels, activity),
        PendingIntent.FLAG_IMMUTABLE or PendingIntent.FLAG_UPDATE_CURRENT,
    )
}
