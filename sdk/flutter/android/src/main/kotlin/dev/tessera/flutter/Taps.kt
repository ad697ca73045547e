package dev.tessera.flutter

import android.app.Activity
import android.app.Application
import android.content.Intent
import android.os.Bundle
import dev.tessera.Tessera
import io.flutter.plugin.common.PluginRegistry

/** Records taps. A launch is read here and not when an engine attaches, since only here is the saved state known. */
internal object Taps : Application.ActivityLifecycleCallbacks, PluginRegistry.NewIntentListener {
    /** Of the taps that Dart has missed, only the last is worth routing. */
    val destinations: Relay = Relay(capacity = 1)

    override fun onActivityCreated(activity: Activity, savedInstanceState: Bundle?) {
        handle(activity.intent, savedInstanceState)
    }

    override fun onNewIntent(intent: Intent): Boolean {
        handle(intent, null)
        return false
    }

    private fun handle(intent: Intent?, savedInstanceState: Bundle?) {
        if (Tessera.handle(intent, savedInstanceState) != null) intent?.dataString?.let(destinations::send)
    }

    override fun onActivityStarted(activity: Activity): Unit = Unit

    override fun onActivityResumed(activity: Activity): Unit = Unit

    override fun onActivityPaused(activity: Activity): Unit = Unit

    override fun onActivityStopped(activity: Activity): Unit = Unit

    override fun onActivitySaveInstanceState(activity: Activity, outState: Bundle): Unit = Unit

    override fun onActivityDestroyed(activity: Activity): Unit = Unit
}
