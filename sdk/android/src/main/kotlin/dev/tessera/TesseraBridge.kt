package dev.tessera

import android.content.Context
import dev.tessera.core.labelsOf
import dev.tessera.core.objects
import dev.tessera.core.text
import dev.tessera.core.texts
import org.json.JSONException
import org.json.JSONObject

/** The way in for the Expo and Flutter packages, with JSON text in and out. An app calls [Tessera] instead. */
public object TesseraBridge {
    private class Call(vararg val names: String, val work: JSONObject.(Context) -> Any?)

    private val calls = mapOf(
        "adopt" to Call("deviceId", "isOptedOut", "queue") {
            Tessera.sdk.client.adopt(
                text("deviceId"),
                optBoolean("isOptedOut"),
                optJSONArray("queue")?.objects().orEmpty(),
            )
        },
        "link" to Call("destination", "labels") { Tessera.link(getString("destination"), labels(it)).toString() },
        "variant" to Call("experiment", "arms") {
            Tessera.variant(getString("experiment"), getJSONArray("arms").run { List(length(), ::getString) })
        },
        "recordAction" to Call("name", "labels", "success") {
            Tessera.recordAction(getString("name"), labels(it), opt("success") as? Boolean)
        },
        "recordGoal" to
            Call("name", "value") { Tessera.recordGoal(getString("name"), (opt("value") as? Number)?.toDouble()) },
        "recordRefresh" to Call("labels") { Tessera.recordRefresh(labels(it)) },
        // Android has no push tokens for these, and so no use for a reference.
        "recordActivity" to Call("kind", "activityId", "state", "reference", "pushToken", "pushEnvironment") {
            val labels = Labels.ofLiveUpdate(getString("kind"), getString("activityId"))
            stateOf(getString("state"))?.let { Tessera.recordLiveUpdate(labels, it) }
        },
        "recordStartToken" to Call("kind", "pushToken", "pushEnvironment") {},
        "checkWidgets" to Call { Tessera.sdk.client.checkWidgets() },
        "deviceId" to Call { Tessera.deviceId },
        "isOptedOut" to Call { Tessera.isOptedOut },
        "setOptOut" to Call("isOptedOut") { Tessera.setOptOut(getBoolean("isOptedOut")) },
        "reset" to Call { Tessera.reset() },
    )

    @JvmStatic
    @JvmOverloads
    public fun configure(context: Context, settings: String, onEvent: EventListener? = null) {
        try {
            val json = JSONObject(settings)
            val names = json.optJSONObject("kinds")?.texts().orEmpty()
            val options = Options()
            val simpleName = options.kinds
            options.kinds = KindNamer { component -> simpleName.kindOf(component).let { names[it] ?: it } }
            options.debug = json.opt("debug") as? Boolean
            options.pathSegments = json.opt("pathSegments") as? Int
            options.onEvent = onEvent
            options.awaitsAdoption = json.optBoolean("awaitsAdoption")
            Tessera.configure(context, json.getString("server"), json.getString("key"), options)
        } catch (error: JSONException) {
            Tessera.sdk.environment.warn("Not configured: the settings cannot be read. ${error.message}")
        }
    }

    @JvmStatic
    public fun call(context: Context, name: String, arguments: String): String {
        val call = requireNotNull(calls[name]) { "There is no call \"$name\"." }
        val result = try {
            val given = JSONObject(arguments)
            for (key in given.keys()) require(key in call.names) { "\"$name\" takes no argument \"$key\"." }
            call.work(given, context)
        } catch (error: JSONException) {
            throw IllegalArgumentException("The arguments of \"$name\" are wrong. ${error.message}", error)
        }
        return if (result is String) JSONObject.quote(result) else "${result as? Boolean}"
    }

    /** A widget's id fills in what the system knows of it. */
    private fun JSONObject.labels(context: Context): Labels {
        val given = labelsOf(optJSONObject("labels") ?: JSONObject())
        val known = Tessera.labels(context, given.widgetId?.toIntOrNull() ?: return given)
        return given.copy(kind = given.kind ?: known.kind, family = given.family ?: known.family)
    }

    private fun stateOf(state: String): LiveUpdateState? = when (state) {
        "pending" -> null
        "started", "updated", "stale" -> LiveUpdateState.POSTED
        "ended" -> LiveUpdateState.ENDED
        "dismissed" -> LiveUpdateState.DISMISSED
        else -> throw IllegalArgumentException("An activity has no state \"$state\".")
    }
}
