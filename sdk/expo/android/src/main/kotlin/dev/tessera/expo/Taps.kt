package dev.tessera.expo

import android.app.Activity
import android.app.Application
import android.content.Intent
import android.os.Bundle
import dev.tessera.Tessera
import expo.modules.core.interfaces.ReactActivityLifecycleListener

/** Records taps, and claims none, so that the app routes them as before. */
internal object Taps : ReactActivityLifecycleListener, Application.ActivityLifecycleCallbacks {
    /** Expo's activity passes on null for its saved state. Only here does a restored one differ from a tapped one. */
    override fun onActivityPreCreated(activity: Activity, savedInstanceState: Bundle?) {
        Tessera.handle(activity.intent, savedInstanceState)
    }

    /** For Android 9 and earlier, which lack the call above. An intent that was handled is no tap any more. */
    override fun onCreate(activity: Activity, savedInstanceState: Bundle?) {
        Tessera.handle(activity.intent, savedInstanceState)
    }

    override fun onNewIntent(intent: Intent?): Boolean {
        Tessera.handle(intent)
        return false
    }

    override fun onActivityCreated(activity: Activity, savedInstanceState: Bundle?): Unit = Unit

    override fun onActivityStarted(activity: Activity): Unit = Unit

    override fun onActivityResumed(activity: Activity): Unit = Unit

    override fun onActivityPaused(activity: Activity): Unit = Unit

    override fun onActivityStopped(activity: Activity): Unit = Unit

    override fun onActivitySaveInstanceState(activity: Activity, outState: Bundle): Unit = Unit

    override fun onActivityDestroyed(activity: Activity): Unit = Unit
}
