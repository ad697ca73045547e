package dev.tessera

import android.app.Activity
import android.app.PendingIntent
import android.app.Service
import android.content.BroadcastReceiver
import android.content.Context
import android.content.Intent
import android.net.Uri
import android.os.Bundle
import dev.tessera.android.Links
import dev.tessera.android.Sdk
import dev.tessera.core.Event
import java.util.concurrent.Future

/**
 * Analytics and signed links for widgets, Quick Settings tiles and Live Updates.
 *
 * Call it from any thread and any process. Nothing throws, and nothing waits for the network.
 */
public object Tessera {
    @Volatile
    internal var sdk: Sdk = Sdk()

    /** Call this in `Application.onCreate`. Later calls do nothing. [key] is the app's public SDK key. */
    @JvmStatic
    @JvmOverloads
    public fun configure(context: Context, server: String, key: String, options: Options = Options()) {
        sdk.configure(context, server, key, options)
    }

    /**
     * Records a tap, and takes Tessera's parameter out of the intent's data. Call it in `onCreate`, with the saved
     * state, and in `onNewIntent`. It gives null unless the intent is a new tap.
     *
     * Only the server can check a signature, so trust the labels no more than the rest of the URL.
     */
    @JvmStatic
    @JvmOverloads
    public fun handle(intent: Intent?, savedInstanceState: Bundle? = null): Labels? =
        intent?.let { Links.handle(sdk.client, it, isRestored = savedInstanceState != null) }

    /** A widget's kind, size class, configuration and id. */
    @JvmStatic
    public fun labels(context: Context, widgetId: Int): Labels = sdk.labelsOf(context, widgetId)

    /** The destination with the labels attached, signed if a known link covers it. It needs no network. */
    @JvmStatic
    public fun link(destination: String, labels: Labels): Uri = Uri.parse(sdk.client.link(destination, labels))

    /**
     * Opens the link in this app, as Glance's `actionStartActivity` takes it. Without [activity], it goes to the one
     * whose filter matches, or else to the launcher's.
     */
    @JvmStatic
    @JvmOverloads
    public fun intent(
        context: Context,
        destination: String,
        labels: Labels,
        activity: Class<out Activity>? = null,
    ): Intent = Links.intent(context, link(destination, labels), activity)

    /** The same for RemoteViews, a notification or a tile. Equal arguments give an equal result. */
    @JvmStatic
    @JvmOverloads
    public fun pendingIntent(
        context: Context,
        destination: String,
        labels: Labels,
        activity: Class<out Activity>? = null,
    ): PendingIntent = Links.pending(context, intent(context, destination, labels, activity))

    /** For a list's `setPendingIntentTemplate`. Without [activity], rows open the launcher's. */
    @JvmStatic
    @JvmOverloads
    public fun rowTemplate(context: Context, activity: Class<out Activity>? = null): PendingIntent =
        Links.template(context, activity)

    /** For a row's `setOnClickFillInIntent`. */
    @JvmStatic
    public fun rowIntent(destination: String, labels: Labels): Intent = Intent().setData(link(destination, labels))

    /**
     * Call this last in a widget provider's `onReceive`. It records refreshes, reports added and deleted widgets at
     * once, and waits for their upload unless the provider has called `goAsync` itself.
     */
    @JvmStatic
    public fun onReceive(receiver: BroadcastReceiver, context: Context, intent: Intent) {
        sdk.onWidgetBroadcast(receiver, context, intent)
    }

    /** Records that a widget was redrawn, where no broadcast says so. Most calls only add to a tally. */
    @JvmStatic
    public fun recordRefresh(labels: Labels) {
        sdk.client.recordLater(Event("refresh", labels.copy(widgetId = null)))
    }

    /** Records that a button or a toggle was used. */
    @JvmStatic
    @JvmOverloads
    public fun recordAction(name: String, labels: Labels = Labels(), success: Boolean? = null) {
        sdk.client.record(Event("action", labels, mapOf("name" to name, "success" to success)))
    }

    /** Records that the user did what your team cares about. */
    @JvmStatic
    @JvmOverloads
    public fun recordGoal(name: String, value: Double? = null) {
        // JSON cannot hold NaN or infinity, and the goal should count all the same.
        sdk.client.record(Event("goal", null, mapOf("name" to name, "value" to value?.takeIf(Double::isFinite))))
    }

    /** Call this with true in a tile's `onTileAdded` and `onStartListening`, and with false in `onTileRemoved`. */
    @JvmStatic
    public fun setTileAdded(tile: Service, isAdded: Boolean) {
        sdk.setTileAdded(tile, isAdded)
    }

    /** The labels of a Quick Settings tile, for its actions and links. */
    @JvmStatic
    public fun labels(tile: Service): Labels = Labels(sdk.kindOf(tile), Labels.TILE)

    /** Records a change of an ongoing notification, whose labels are from [Labels.ofLiveUpdate]. */
    @JvmStatic
    public fun recordLiveUpdate(labels: Labels, state: LiveUpdateState) {
        sdk.client.recordLiveUpdate(labels, state)
    }

    /** The arm whose `toString` was shipped, or else this device's, which is null while [deviceId] is. */
    @JvmStatic
    public fun <Arm> variant(experiment: String, arms: List<Arm>): Arm? = sdk.client.variant(experiment, arms)

    /** Sends what is queued, unless backing off. The result tells whether the server answered for all of it. */
    @JvmStatic
    public fun flush(): Future<Boolean> = sdk.client.flush()

    /** Call this last in `onReceive`. The broadcast then lasts until the queue is sent, for at most 4 seconds. */
    @JvmStatic
    public fun finishAfterUpload(receiver: BroadcastReceiver) {
        sdk.finishAfterUpload(receiver)
    }

    /** The random id of this install. Null before [configure], and while storage cannot be read. */
    @JvmStatic
    public val deviceId: String? get() = sdk.client.setup?.identity?.deviceId()

    @JvmStatic
    public val isOptedOut: Boolean get() = sdk.client.setup?.identity?.isOptedOut == true

    /** While opted out, nothing is recorded, kept or sent. Links still open the app. */
    @JvmStatic
    public fun setOptOut(isOptedOut: Boolean) {
        sdk.client.setOptOut(isOptedOut)
    }

    /** Discards unsent events and continues as a new device. */
    @JvmStatic
    public fun reset() {
        sdk.client.reset()
    }
}
