package dev.tessera.expo

import android.app.Application
import android.content.pm.PackageManager
import android.util.Base64
import android.util.Log
import dev.tessera.TesseraBridge
import expo.modules.core.interfaces.ApplicationLifecycleListener

/** Configures the SDK whenever the process starts, for a widget's headless task too. */
internal object Launch : ApplicationLifecycleListener {
    /** What the config plugin wrote. */
    @Volatile
    var settings: String? = null
        private set

    override fun onCreate(application: Application) {
        val info = application.packageManager.getApplicationInfo(application.packageName, PackageManager.GET_META_DATA)
        val encoded = info.metaData?.getString("dev.tessera.settings")
        if (encoded == null) {
            Log.w("Tessera", "Not configured. Add tessera-expo to the plugins in app.json, and run expo prebuild.")
            return
        }
        val json = String(Base64.decode(encoded, Base64.DEFAULT))
        settings = json
        TesseraBridge.configure(application, json, EventRelay)
        application.registerActivityLifecycleCallbacks(Taps)
    }
}
