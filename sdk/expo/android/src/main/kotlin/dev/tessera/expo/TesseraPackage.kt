package dev.tessera.expo

import android.content.Context
import expo.modules.core.interfaces.ApplicationLifecycleListener
import expo.modules.core.interfaces.Package
import expo.modules.core.interfaces.ReactActivityLifecycleListener

/** Autolinking finds this class by the end of its file's name. */
class TesseraPackage : Package {
    override fun createApplicationLifecycleListeners(context: Context?): List<ApplicationLifecycleListener> =
        listOf(Launch)

    override fun createReactActivityLifecycleListeners(context: Context?): List<ReactActivityLifecycleListener> =
        listOf(Taps)
}
