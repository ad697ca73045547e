package dev.tessera.android

import android.app.Activity
import android.app.Application
import android.app.Service
import android.appwidget.AppWidgetManager
import android.content.BroadcastReceiver
import android.content.ComponentName
import android.content.Context
import android.content.Intent
import android.content.pm.ApplicationInfo
import android.os.Build
import android.os.Handler
import android.os.Looper
import android.os.SystemClock
import android.util.Log
import dev.tessera.Labels
import dev.tessera.Options
import dev.tessera.core.Client
import dev.tessera.core.Device
import dev.tessera.core.Environment
import dev.tessera.core.Event
import dev.tessera.core.Folder
import dev.tessera.core.Server
import dev.tessera.core.Setup
import java.io.File
import java.util.Locale
import java.util.concurrent.CopyOnWriteArraySet
import java.util.concurrent.atomic.AtomicBoolean

/** Joins the core to Android. */
internal class Sdk(
    val environment: Environment =
        Environment(uptime = SystemClock::elapsedRealtime, warn = { Log.w("Tessera", it) }),
) {
    val client: Client = Client(environment)
    private val drawn = CopyOnWriteArraySet<Int>()

    @Volatile
    private var options = Options()

    @Synchronized
    fun configure(context: Context, address: String, key: String, options: Options) {
        if (client.isConfigured) return
        val server = Server.at(address, key, environment.send)
            ?: return environment.warn("Not configured: \"$address\" is not an http or https address.")
        val app = context.applicationContext ?: context
        this.options = options
        // Lazily, since even finding the folder touches the disk.
        client.configure(
            lazy {
                Setup(
                    server = server,
                    folder = Folder(File(app.noBackupFilesDir, "tessera")),
                    optOutFile = File(app.filesDir, "tessera-opt-out"),
                    device = deviceOf(app, options),
                    host = Widgets(app, options, environment),
                    links = options.links,
                    pathSegments = options.pathSegments,
                    onEvent = options.onEvent,
                    awaitsAdoption = options.awaitsAdoption,
                )
            },
        )
        val visits = Visits(client::visit)
        (app as? Application)?.registerActivityLifecycleCallbacks(visits)
        if (context is Activity) visits.onActivityStarted(context)
    }

    /** A widget that is drawn for the first time may be new. */
    fun labelsOf(context: Context, widgetId: Int): Labels {
        if (drawn.add(widgetId)) client.checkWidgets()
        return Widgets(context, options, environment).labelsOf(widgetId)
    }

    fun kindOf(tile: Service): String =
        environment.attempt { options.kinds.kindOf(ComponentName(tile, tile.javaClass)) } ?: tile.javaClass.simpleName

    fun setTileAdded(tile: Service, isAdded: Boolean): Unit = client.setTileAdded(kindOf(tile), isAdded)

    fun onWidgetBroadcast(receiver: BroadcastReceiver, context: Context, intent: Intent) {
        if (intent.action == AppWidgetManager.ACTION_APPWIDGET_UPDATE) {
            val ids = intent.getIntArrayExtra(AppWidgetManager.EXTRA_APPWIDGET_IDS) ?: IntArray(0)
            environment.later {
                val known = ids.map(Widgets(context, options, environment)::labelsOf).filter { it.kind != null }
                for (labels in known) client.record(Event("refresh", labels.copy(widgetId = null)))
            }
        }
        client.checkWidgets()
        // Not for `ENABLED`: an update can follow within the same broadcast, and its `goAsync` would give null.
        if (intent.action in AWAITED_ACTIONS) finishAfterUpload(receiver)
    }

    fun finishAfterUpload(receiver: BroadcastReceiver) {
        // Null if the receiver has taken it, as Glance's does for an update.
        val broadcast = receiver.goAsync()
        val isFinished = AtomicBoolean()
        val finish = Runnable { if (!isFinished.getAndSet(true)) broadcast?.finish() }
        val main = Handler(Looper.getMainLooper())
        main.postDelayed(finish, RECEIVER_MILLISECONDS)
        client.flush {
            main.removeCallbacks(finish)
            finish.run()
        }
    }

    private fun deviceOf(app: Context, options: Options): Device = Device(
        osVersion = Build.VERSION.RELEASE,
        appVersion = runCatching { app.packageManager.getPackageInfo(app.packageName, 0).versionName }.getOrNull(),
        country = Locale.getDefault().country.ifEmpty { null },
        debug = options.debug ?: (app.applicationInfo.flags and ApplicationInfo.FLAG_DEBUGGABLE != 0),
    )

    private companion object {
        /** The system calls a receiver unresponsive after 10 seconds, which include the start of its process. */
        const val RECEIVER_MILLISECONDS = 4000L
        val AWAITED_ACTIONS =
            listOf(AppWidgetManager.ACTION_APPWIDGET_UPDATE, AppWidgetManager.ACTION_APPWIDGET_DELETED)
    }
}
