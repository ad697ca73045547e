package dev.tessera.core

/** A URL as text. `Uri` and `URI` would rewrite or refuse escapes, and a destination must keep its bytes. */
internal class LinkText(url: String) {
    private val head = url.substringBefore('#')
    private val fragment = url.substring(head.length)
    private val base = head.substringBefore('?')
    private val pairs = if ('?' in head) head.substringAfter('?').split('&') else emptyList()
    private val query = pairs.filterNot(::isMarker)
    private val origin = ORIGIN.find(base)?.value.orEmpty()
    private val path = base.substring(origin.length)

    val marker: Marker? get() = pairs.lastOrNull(::isMarker)?.let { Marker(it.substringAfter('=', "")) }

    val unmarked: String get() = joined(query)

    /** The parameters and the fragment, decoded. */
    val details: List<String> get() = (query + fragment).filter { it != "" && it != "#" }.map(::fullyDecoded)

    fun marked(marker: Marker): String = joined(query + "$PARAMETER=${marker.value}")

    /** What the server is told. The rest of the query and the fragment may be personal. */
    fun reported(marker: Marker): String = LinkText(base).marked(marker)

    /** Keeps the first segments of the path, in such a way that the server's verdict stays the same. */
    fun shortened(segments: Int): String {
        val parts = path.split('/')
        val kept = segments.coerceIn(0, parts.size) + if (parts[0] == "") 1 else 0
        val short = origin + parts.take(kept).joinToString("/")
        val marker = marker ?: return short
        val signed = marker.destination
        val sent = when {
            signed == null || LinkText(short).matches(signed) == matches(signed) -> short

            // The token names its destination anyway, so that gives nothing away.
            matches(signed) -> LinkText(signed.removeSuffix("*")).base

            else -> "$short/-"
        }
        return LinkText(sent).marked(marker)
    }

    /** The server's rule for whether a link's token is valid on this URL. */
    fun matches(destination: String): Boolean {
        val wanted = LinkText(destination.removeSuffix("*")).place
        // A `*` in the query or fragment widens nothing, since neither is compared.
        if (destination.endsWith('*') && destination.none { it in "?#" }) return "$place/".startsWith(wanted)
        return place.removeSuffix("/") == wanted.removeSuffix("/")
    }

    /** Scheme and host in lower case, then the decoded path. */
    private val place: String
        get() = fullyDecoded(origin).toByteArray(Charsets.ISO_8859_1).decodeToString().lowercase() + fullyDecoded(path)

    private fun joined(query: List<String>): String =
        base + (if (query.isEmpty()) "" else query.joinToString("&", "?")) + fragment

    private fun isMarker(pair: String): Boolean = pair.substringBefore('=') == PARAMETER

    private companion object {
        const val PARAMETER = "_tsr"
        val ORIGIN = Regex("^[^:/]*:(//[^/]*)?")
    }
}

/** Percent-encodes spaces and all that is not printable ASCII, and nothing else. */
internal fun encodedUrl(url: String): String = url.toByteArray().joinToString("") {
    if (it in 0x21..0x7e) "${it.toInt().toChar()}" else "%" + it.toUByte().toString(16).uppercase().padStart(2, '0')
}

/** Undoes any depth of percent-encoding, and leaves alone what is not a valid escape. Each character is one byte. */
internal fun fullyDecoded(text: String): String = buildString {
    for (byte in text.toByteArray()) {
        append(byte.toUByte().toInt().toChar())
        // A decoded byte may complete another escape, so look again.
        while (length >= 3 && this[length - 3] == '%') {
            val high = this[length - 2].digitToIntOrNull(16) ?: break
            val low = this[length - 1].digitToIntOrNull(16) ?: break
            setLength(length - 3)
            append((high * 16 + low).toChar())
        }
    }
}
