package dev.tessera.core

import dev.tessera.Labels
import org.json.JSONObject

/** The value of `_tsr`: `<token>~<context>`, where either may be missing. */
internal class Marker(val value: String) {
    constructor(token: String, context: String?) : this(
        if (context ==
            null
        ) {
            token
        } else {
            "$token~${toBase64Url(context)}"
        },
    )

    /** Some routers escape the `~` on the way. */
    private val decoded = fullyDecoded(value)
    private val claims get() = jsonIn(decoded.substringBefore('~').split('.').getOrElse(1) { "" })

    /** The destination that the token was issued for, if it has one that can be read. */
    val destination: String? get() = claims.text("to")

    /** The token's labels, over those of the context. */
    val labels: Labels
        get() {
            val (merged, signed) = jsonIn(decoded.substringAfter('~', "")) to claims
            val config = labelsOf(merged).config + labelsOf(signed).config
            for (key in signed.keyList()) merged.put(key, signed.get(key))
            return labelsOf(merged).copy(config = config)
        }

    /** Deep nesting overflows the parser's stack, which is no exception but is caught here too. */
    private fun jsonIn(base64Url: String): JSONObject =
        runCatching { JSONObject(fromBase64Url(base64Url)) }.getOrElse { JSONObject() }
}
