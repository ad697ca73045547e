package dev.tessera.core

import dev.tessera.Labels
import org.json.JSONArray
import org.json.JSONObject

/** Leaves out what is null. */
internal fun jsonOf(vararg members: Pair<String, Any?>): JSONObject =
    JSONObject().apply { for ((key, value) in members) putOpt(key, value) }

/** Null unless it is text or a number. `optString` would give "null". */
internal fun JSONObject.text(key: String): String? = opt(key)?.takeIf { it is String || it is Number }?.toString()

internal fun JSONObject.keyList(): List<String> = keys().asSequence().toList()

internal fun JSONObject.texts(): Map<String, String> = keyList().mapNotNull { key ->
    text(key)?.let { key to it }
}.toMap()

internal fun JSONArray.objects(): List<JSONObject> = List(length(), ::getJSONObject)

/** Reads what it can of a token's claims or a context, which anyone may have written. */
internal fun labelsOf(json: JSONObject): Labels = Labels(
    kind = json.text("kind"),
    surface = json.text("surface") ?: Labels.WIDGET,
    family = json.text("family"),
    region = json.text("region"),
    config = json.optJSONObject("config")?.texts().orEmpty(),
    variant = json.text("variant"),
    activityId = json.text("activityId"),
    widgetId = json.text("widgetId"),
)

internal fun Labels.toJson(): JSONObject = JSONObject(context() ?: "{}")

/** A link's context, or null if it would be empty. Written by hand, so that every SDK gives the same bytes. */
internal fun Labels.context(): String? = objectText(
    listOf(
        "kind" to quoted(kind),
        "surface" to quoted(surface.takeIf { it != Labels.WIDGET }),
        "family" to quoted(family),
        "region" to quoted(region),
        "config" to objectText(config.toSortedMap().map { (key, value) -> key to quoted(value) }),
        "variant" to quoted(variant),
        "activityId" to quoted(activityId),
        "widgetId" to quoted(widgetId),
    ),
)

private fun objectText(members: List<Pair<String, String?>>): String? = members
    .filter { (key, json) -> key != "" && json != null }
    .ifEmpty { null }
    ?.joinToString(",", "{", "}") { (key, json) -> "${quoted(key)}:$json" }

private val ESCAPES =
    mapOf('"' to "\\\"", '\\' to "\\\\", '\b' to "\\b", '\u000c' to "\\f", '\n' to "\\n", '\r' to "\\r", '\t' to "\\t")

/** Empty text is absent, as it is on the server. */
private fun quoted(text: String?): String? = text?.ifEmpty { null }?.asIterable()?.joinToString("", "\"", "\"") {
    ESCAPES[it] ?: if (it < ' ') "\\u" + it.code.toString(16).padStart(4, '0') else "$it"
}
