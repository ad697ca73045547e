package dev.tessera

/** An event, as [Options.onEvent] hands it over. It holds no URL. */
public class RecordedEvent internal constructor(
    /** `tap`, `action`, `snapshot`, `activity`, `open`, `refresh`, `goal` or `view`. */
    public val type: String,
    /** Null for an open, a snapshot and a goal. */
    public val labels: Labels?,
    /** The labels and other fields as flat text, which is what most analytics tools take. */
    public val properties: Map<String, String>,
)

public fun interface EventListener {
    public fun onEvent(event: RecordedEvent)
}
