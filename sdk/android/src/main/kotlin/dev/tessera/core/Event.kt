package dev.tessera.core

import dev.tessera.Labels
import dev.tessera.RecordedEvent
import org.json.JSONArray
import org.json.JSONObject
import java.util.UUID

/** Something to record. [age] is how long ago it happened, and a list in [fields] holds labels. */
internal class Event(
    val type: String,
    val labels: Labels? = null,
    fields: Map<String, Any?> = emptyMap(),
    val id: UUID = UUID.randomUUID(),
    val age: Long = 0,
) {
    private val fields = fields.filterValues { it != null }
    private val url = fields["url"] as String?

    /** As the server takes it. */
    fun toJson(at: Long, pathSegments: Int?): JSONObject {
        val json = (labels?.toJson() ?: JSONObject()).put("id", id.toString()).put("type", type).put("at", at)
        for ((name, value) in fields) {
            json.put(
                name,
                if (value is List<*>) JSONArray(entriesOf(value).map(Labels::toJson)) else value,
            )
        }
        return if (url != null && pathSegments != null) json.put("url", LinkText(url).shortened(pathSegments)) else json
    }

    fun recorded(): RecordedEvent {
        val labels = url?.let { LinkText(it).marker?.labels } ?: labels
        val properties = buildMap {
            if (labels != null) putAll(labels.toJson().texts() + ("surface" to labels.surface))
            labels?.config?.forEach { (key, value) -> put("config.$key", value) }
            for ((name, value) in fields - "url") if (value !is List<*>) put(name, value.toString())
            if (type == "snapshot") {
                val kinds = fields.values.flatMap { entriesOf(it as List<*>) }.mapNotNull(Labels::kind)
                put("installed", kinds.toSortedSet().joinToString(","))
            }
        }
        return RecordedEvent(type, labels, properties)
    }

    private fun entriesOf(list: List<*>): List<Labels> = list.filterIsInstance<Labels>()
}

/** Stored with each event, so that one sent after an update keeps the version that it was recorded in. */
internal data class Device(private val json: String) {
    constructor(osVersion: String?, appVersion: String?, country: String?, debug: Boolean) : this(
        jsonOf(
            "platform" to "android",
            "osVersion" to osVersion,
            "appVersion" to appVersion,
            "country" to country,
            "debug" to debug,
        ).toString(),
    )

    fun toJson(): JSONObject = JSONObject(json)
}
