package dev.tessera.android

import android.app.Activity
import android.app.PendingIntent
import android.content.ComponentName
import android.content.Context
import android.content.Intent
import android.net.Uri
import dev.tessera.Labels
import dev.tessera.core.Client
import dev.tessera.core.LinkText

/** Links as intents. Their labels are in the data, since extras do not tell two PendingIntents apart. */
internal object Links {
    /** Without the last two, a link that began the task would only bring it to the front, and not arrive again. */
    private const val FLAGS =
        Intent.FLAG_ACTIVITY_NEW_TASK or Intent.FLAG_ACTIVITY_CLEAR_TOP or Intent.FLAG_ACTIVITY_SINGLE_TOP

    fun intent(context: Context, link: Uri?, activity: Class<out Activity>?): Intent {
        val intent = Intent(Intent.ACTION_VIEW, link).setPackage(context.packageName).addFlags(FLAGS)
        return intent.setComponent(activity?.let { ComponentName(context, it) } ?: receiverOf(context, intent))
    }

    fun pending(context: Context, intent: Intent): PendingIntent =
        PendingIntent.getActivity(context, 0, intent, PendingIntent.FLAG_IMMUTABLE or PendingIntent.FLAG_UPDATE_CURRENT)

    /** A row's data applies only if the template is mutable and has none. Older systems ignore the flag. */
    fun template(context: Context, activity: Class<out Activity>?): PendingIntent = PendingIntent.getActivity(
        context,
        0,
        intent(context, null, activity),
        PendingIntent.FLAG_MUTABLE or PendingIntent.FLAG_UPDATE_CURRENT,
    )

    /** Once the parameter is gone, no other caller can count the same intent again. */
    fun handle(client: Client, intent: Intent, isRestored: Boolean): Labels? {
        val link = LinkText(intent.dataString ?: return null)
        val marker = link.marker ?: return null
        intent.setDataAndType(Uri.parse(link.unmarked), intent.type)
        if (isRestored || intent.flags and Intent.FLAG_ACTIVITY_LAUNCHED_FROM_HISTORY != 0) return null
        client.recordTap(link.reported(marker))
        return marker.labels
    }

    private fun receiverOf(context: Context, intent: Intent): ComponentName? {
        val packages = context.packageManager
        val match = intent.data?.let { packages.queryIntentActivities(intent, 0).firstOrNull()?.activityInfo }
        return match?.let { ComponentName(it.packageName, it.name) }
            ?: packages.getLaunchIntentForPackage(context.packageName)?.component
    }
}
