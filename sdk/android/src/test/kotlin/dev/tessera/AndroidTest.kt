package dev.tessera

import android.app.Activity
import android.appwidget.AppWidgetManager
import android.appwidget.AppWidgetProvider
import android.appwidget.AppWidgetProviderInfo
import android.content.ComponentName
import android.content.Context
import android.content.Intent
import android.content.IntentFilter
import android.net.Uri
import android.os.Build
import android.os.Bundle
import com.example.stocks.MainActivity
import com.example.stocks.StocksWidget
import dev.tessera.android.Sdk
import dev.tessera.core.HOUR
import dev.tessera.core.SECOND
import dev.tessera.core.objects
import dev.tessera.core.text
import org.junit.Assert.assertEquals
import org.junit.Assert.assertNotEquals
import org.junit.Assert.assertNull
import org.junit.Assert.assertTrue
import org.junit.Before
import org.junit.Test
import org.junit.runner.RunWith
import org.robolectric.Robolectric
import org.robolectric.RobolectricTestRunner
import org.robolectric.RuntimeEnvironment
import org.robolectric.Shadows.shadowOf
import org.robolectric.annotation.Config
import org.robolectric.annotation.Implementation
import org.robolectric.annotation.Implements
import org.robolectric.shadows.ShadowAppWidgetManager
import java.io.File

/** The example app on Android's own framework, at the oldest version that is supported and at the newest. */
@RunWith(RobolectricTestRunner::class)
@Config(sdk = [23, 37], manifest = Config.NONE)
internal class AndroidTest {
    private val app = RuntimeEnvironment.getApplication()
    private val manager = AppWidgetManager.getInstance(app)
    private val phone = Phone(app.noBackupFilesDir)
    private val provider = ComponentName(app, StocksWidget::class.java)
    private val main = ComponentName(app, MainActivity::class.java)

    @Before
    fun configure() {
        val packages = shadowOf(app.packageManager)
        packages.addActivityIfNotPresent(main)
        packages.addIntentFilterForActivity(
            main,
            IntentFilter(Intent.ACTION_MAIN).apply {
                addCategory(Intent.CATEGORY_LAUNCHER)
            },
        )
        for (each in listOf(provider, ComponentName("com.other", "com.other.Clock"))) {
            packages.addReceiverIfNotPresent(each)
            packages.addIntentFilterForReceiver(each, IntentFilter(AppWidgetManager.ACTION_APPWIDGET_UPDATE))
        }
        shadowOf(manager).bindAppWidgetId(99, ComponentName("com.other", "com.other.Clock"))
        Tessera.sdk = Sdk(phone.environment)
        Tessera.configure(
            app,
            " https://tessera.test/\n",
            "key\n",
            Options().apply {
                configs =
                    ConfigReader { mapOf("list" to "Tech") }
            },
        )
    }

    private fun addWidget(id: Int, width: Int = 130) {
        shadowOf(manager).addBoundWidget(id, AppWidgetProviderInfo().also { it.provider = provider })
        val size = Bundle().apply {
            putInt(AppWidgetManager.OPTION_APPWIDGET_MIN_WIDTH, width)
            putInt(AppWidgetManager.OPTION_APPWIDGET_MAX_HEIGHT, 220)
        }
        manager.updateAppWidgetOptions(id, size)
    }

    private fun link() = Tessera.intent(app, "myapp://stock/AAPL?a=1", Labels("Stocks"))

    private fun sent(type: String) = phone.pass(2 * SECOND).let { phone.ofType(type) }

    @Test
    fun `two widgets get different PendingIntents, and a redraw gives the same again`() {
        addWidget(1)
        addWidget(2)
        val (first, second, again) = listOf(1, 2, 1).map {
            Tessera.pendingIntent(app, "myapp://a", Tessera.labels(app, it))
        }
        assertNotEquals(first, second)
        assertEquals(first, again)
        val intent = shadowOf(first).savedIntent
        assertEquals(main, intent.component)
        assertEquals(
            Labels("StocksWidget", family = "androidSmall", config = mapOf("list" to "Tech"), widgetId = "1"),
            Tessera.handle(intent),
        )
        assertEquals("myapp://a", intent.dataString)
    }

    @Test
    fun `a link goes to the activity whose filter takes it`() {
        val other = ComponentName(app, Activity::class.java)
        shadowOf(app.packageManager).addActivityIfNotPresent(other)
        shadowOf(app.packageManager).addIntentFilterForActivity(
            other,
            IntentFilter(Intent.ACTION_VIEW).apply {
                addDataScheme("myapp")
            },
        )
        assertEquals(other, link().component)
    }

    @Test
    fun `a row fills in its list's template`() {
        val template = shadowOf(Tessera.rowTemplate(app))
        val intent = Intent(template.savedIntent)
        intent.fillIn(Tessera.rowIntent("myapp://stock/AAPL", Labels("Stocks", region = "row-1")), 0)
        assertEquals(
            Triple(false, main, "row-1"),
            Triple(template.isImmutable, intent.component, Tessera.handle(intent)?.region),
        )
    }

    @Test
    fun `five taps on one link are five, and a rotation, Recents and a restored process are none`() {
        val activity = Robolectric.buildActivity(MainActivity::class.java, link()).setup()
        repeat(4) { activity.newIntent(link()) }
        activity.recreate()
        Robolectric.buildActivity(
            MainActivity::class.java,
            link().addFlags(Intent.FLAG_ACTIVITY_LAUNCHED_FROM_HISTORY),
        ).setup()
        val restored = Robolectric.buildActivity(MainActivity::class.java, link()).create(Bundle()).get()
        assertEquals(5, sent("tap").size)
        assertEquals("myapp://stock/AAPL?a=1", restored.intent.dataString)
        assertTrue(phone.ofType("tap").none { "a=1" in it.getString("url") })
    }

    @Test
    fun `an intent that is not ours is left alone`() {
        val intent = Intent(Intent.ACTION_VIEW, Uri.parse("myapp://a?"))
        assertNull(Tessera.handle(intent) ?: Tessera.handle(Intent()) ?: Tessera.handle(null))
        assertEquals("myapp://a?" to 0, intent.dataString to sent("tap").size)
    }

    @Test
    fun `a rotation, a permission prompt and a start in the background are no opens`() {
        assertEquals(0, sent("open").size)
        val activity = Robolectric.buildActivity(MainActivity::class.java).setup()
        repeat(3) { activity.pause().resume() }
        activity.recreate()
        assertEquals(1, sent("open").size)
        activity.pause().stop().restart().resume()
        assertEquals(2, sent("open").size)
        val device = phone.batches.first().getJSONObject("device")
        assertEquals(listOf("android", Build.VERSION.RELEASE), listOf("platform", "osVersion").map(device::text))
    }

    @Test
    fun `installs need no code, and a provider's broadcast reports them at once`() {
        Robolectric.buildActivity(Activity::class.java).setup()
        phone.pass(HOUR)
        addWidget(1, width = 300)
        app.registerReceiver(StocksWidget(), IntentFilter(AppWidgetManager.ACTION_APPWIDGET_UPDATE), null, null)
        app.sendBroadcast(
            Intent(
                AppWidgetManager.ACTION_APPWIDGET_UPDATE,
            ).putExtra(AppWidgetManager.EXTRA_APPWIDGET_IDS, intArrayOf(1)),
        )
        shadowOf(app.mainLooper).idle()
        phone.pass(0)
        val lists = phone.ofType("snapshot").map {
            it.getJSONArray("widgets").objects().map { entry -> entry.text("family") }
        }
        assertEquals(listOf(emptyList(), listOf("androidMedium")), lists)
        assertEquals(listOf("StocksWidget"), phone.ofType("refresh").map { it.text("kind") })
    }

    @Test
    fun `drawing a new widget reports it`() {
        phone.pass(HOUR)
        addWidget(1)
        Tessera.labels(app, 1)
        assertEquals(listOf(1), sent("snapshot").map { it.getJSONArray("widgets").length() })
    }

    @Test
    fun `a broadcast lasts until the upload has ended`() {
        val receiver = StocksWidget()
        app.registerReceiver(receiver, IntentFilter(AppWidgetManager.ACTION_APPWIDGET_DELETED), null, null)
        Tessera.recordAction("update")
        app.sendBroadcast(Intent(AppWidgetManager.ACTION_APPWIDGET_DELETED))
        shadowOf(app.mainLooper).idle()
        val finished = shadowOf(shadowOf(receiver).originalPendingResult).future
        assertEquals(false, finished.isDone)
        phone.pass(0)
        assertEquals(true to 1, finished.isDone to phone.ofType("action").size)
    }

    @Test
    @Config(sdk = [37])
    fun `a provider that calls goAsync for an update gets it, also within the first broadcast`() {
        val action = "android.appwidget.action.APPWIDGET_ENABLE_AND_UPDATE"
        val results = mutableListOf<Boolean>()
        val likeGlance = object : AppWidgetProvider() {
            override fun onUpdate(context: Context, manager: AppWidgetManager, ids: IntArray) {
                results.add(goAsync() != null)
            }

            override fun onReceive(context: Context, intent: Intent) {
                super.onReceive(context, intent)
                Tessera.onReceive(this, context, intent)
            }
        }
        app.registerReceiver(likeGlance, IntentFilter(action), null, null)
        app.sendBroadcast(Intent(action).putExtra(AppWidgetManager.EXTRA_APPWIDGET_IDS, intArrayOf(1)))
        shadowOf(app.mainLooper).idle()
        assertEquals(listOf(true), results)
    }

    @Test
    fun `a configuration that cannot be read costs only itself`() {
        Tessera.sdk = Sdk(phone.environment)
        Tessera.configure(
            app,
            "https://tessera.test",
            "key",
            Options().apply {
                configs = ConfigReader { error("No") }
            },
        )
        addWidget(1)
        assertEquals("StocksWidget" to true, Tessera.labels(app, 1).kind to phone.warnings.isNotEmpty())
    }

    @Test
    fun `the id and the queue are where backups do not look`() {
        Tessera.recordGoal("buy", Double.NaN)
        assertEquals(Tessera.deviceId, File(app.noBackupFilesDir, "tessera/device/id").readText())
        assertEquals(1 to 0, phone.queue.names.size to app.filesDir.list()?.size)
    }

    @Test
    fun `an address without a scheme is explained`() {
        Tessera.sdk = Sdk(phone.environment)
        Tessera.configure(app, "tessera.test", "key")
        assertEquals(listOf("Not configured: \"tessera.test\" is not an http or https address."), phone.warnings)
    }

    @Test
    @Config(sdk = [37], shadows = [ManagerWithEvents::class])
    fun `the system's own widget events become views`() {
        addWidget(1)
        phone.pass(HOUR)
        Robolectric.buildActivity(Activity::class.java).setup()
        assertEquals(listOf("StocksWidget" to 90.5), sent("view").map { it.text("kind") to it.getDouble("seconds") })
    }

    /** Robolectric has no shadow for these, and their builder is hidden. */
    @Implements(AppWidgetManager::class)
    class ManagerWithEvents : ShadowAppWidgetManager() {
        @Implementation
        fun queryAppWidgetEvents(from: Long, until: Long): List<Any> {
            val type = Class.forName("android.appwidget.AppWidgetEvent")
            val arguments = listOf<Any>(1, 90_500L, from, until)
            val constructor = type.declaredConstructors.maxBy { it.parameterCount }.apply { isAccessible = true }
            return listOf(constructor.newInstance(*Array(constructor.parameterCount, arguments::getOrNull)))
        }
    }
}
