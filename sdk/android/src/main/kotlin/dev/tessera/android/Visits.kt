package dev.tessera.android

import android.app.Activity
import android.app.Application
import android.os.Bundle
import java.util.Collections
import java.util.WeakHashMap

/** A visit lasts while any activity is started. A permission prompt only pauses one, and a rotation replaces it. */
internal class Visits(private val onVisit: () -> Unit) : Application.ActivityLifecycleCallbacks {
    private val started: MutableSet<Activity> = Collections.newSetFromMap(WeakHashMap())
    private var isVisiting = false

    @Synchronized
    override fun onActivityStarted(activity: Activity) {
        started.add(activity)
        if (!isVisiting) onVisit()
        isVisiting = true
    }

    /** Its start may have come before `configure`. */
    override fun onActivityResumed(activity: Activity): Unit = onActivityStarted(activity)

    @Synchronized
    override fun onActivityStopped(activity: Activity) {
        started.remove(activity)
        if (started.isEmpty() && !activity.isChangingConfigurations) isVisiting = false
    }

    override fun onActivityCreated(activity: Activity, savedInstanceState: Bundle?): Unit = Unit

    override fun onActivityPaused(activity: Activity): Unit = Unit

    override fun onActivitySaveInstanceState(activity: Activity, outState: Bundle): Unit = Unit

    override fun onActivityDestroyed(activity: Activity): Unit = Unit
}
