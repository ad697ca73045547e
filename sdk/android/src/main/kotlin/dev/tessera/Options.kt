package dev.tessera

import android.content.ComponentName

/** What [Tessera.configure] can be told beside the server and the key. */
public class Options {
    /** Debug devices are reported apart from real ones. By default, whether the app is debuggable. */
    public var debug: Boolean? = null

    /** Generated constants, used until the app has fetched the list. */
    public var links: List<SignedLink> = emptyList()

    /** How many segments of a tapped URL's path are sent. Null is all, and 0 is none. */
    public var pathSegments: Int? = null

    /** Names a widget's provider or a tile's service. By default, its kind is its class's simple name. */
    public var kinds: KindNamer = KindNamer { it.className.substringAfterLast('.').substringAfterLast('$') }

    /** Gives a widget's configuration. Without it none is sent, since it can be personal. */
    public var configs: ConfigReader = ConfigReader { emptyMap() }

    /** Hears of each event as it is recorded, on any thread, for the analytics tool that you already have. */
    public var onEvent: EventListener? = null

    internal var awaitsAdoption: Boolean = false
}

public fun interface KindNamer {
    public fun kindOf(component: ComponentName): String
}

public fun interface ConfigReader {
    public fun configOf(widgetId: Int): Map<String, String>
}
