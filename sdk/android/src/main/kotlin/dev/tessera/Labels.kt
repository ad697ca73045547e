package dev.tessera

/** What reports are split by. For a widget, [Tessera.labels] fills them in. */
public data class Labels @JvmOverloads constructor(
    /** The name of the widget's provider, of the tile or of the Live Update. */
    public val kind: String? = null,
    /** [WIDGET], [LIVE_UPDATE], [TILE] or a name of your own. */
    public val surface: String = WIDGET,
    /** The widget's size class. */
    public val family: String? = null,
    /** The tapped area, by a name of your own. */
    public val region: String? = null,
    /** The widget's configuration: up to 20 keys. */
    public val config: Map<String, String> = emptyMap(),
    /** The arm of an experiment. */
    public val variant: String? = null,
    public val activityId: String? = null,
    public val widgetId: String? = null,
) {
    public fun withRegion(region: String?): Labels = copy(region = region)

    public fun withConfig(config: Map<String, String>): Labels = copy(config = config)

    public fun withVariant(variant: String?): Labels = copy(variant = variant)

    public companion object {
        public const val WIDGET: String = "widget"
        public const val LIVE_UPDATE: String = "live_activity"
        public const val TILE: String = "control"

        /** The labels of an ongoing notification. [id] must be new for each ride, order or match. */
        @JvmStatic
        public fun ofLiveUpdate(kind: String, id: String): Labels = Labels(kind, LIVE_UPDATE, activityId = id)
    }
}
