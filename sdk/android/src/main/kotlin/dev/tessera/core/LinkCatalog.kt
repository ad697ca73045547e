package dev.tessera.core

import dev.tessera.SignedLink
import org.json.JSONObject

/** The known links: those last fetched, or until then those compiled into the app. Shipped arms come with them. */
internal class LinkCatalog(
    private val generated: List<SignedLink>,
    private val folder: Folder,
    private val server: Server,
) {
    private class Fetched(val etag: String?, val links: List<SignedLink>, val shipped: Map<String, String>)

    private var text: String? = null
    private var parsed: Fetched? = null

    val links: List<SignedLink> get() = fetched()?.links ?: generated

    /** By the experiment's name. */
    val shipped: Map<String, String> get() = fetched()?.shipped.orEmpty()

    /** Tells whether the links or the shipped arms changed. */
    fun refresh(): Boolean {
        val before = links to shipped
        val answer = runCatching { server.get("sdk/links", fetched()?.etag) }.getOrNull()
        val fresh =
            answer?.json?.takeIf { answer.status == 200 && runCatching { linksOf(it) }.isSuccess } ?: return false
        folder.save(FILE, fresh.put("key", server.key).putOpt("etag", answer.etag))
        return (links to shipped) != before
    }

    /** Read each time, since another process may have fetched, but parsed only after a change. */
    @Synchronized
    private fun fetched(): Fetched? {
        val stored = runCatching { folder.read(FILE) }.getOrNull()
        if (stored != text) {
            text = stored
            // Tokens fetched with another key may be another app's.
            parsed = folder.load(FILE) {
                val shipped = it.optJSONObject("shipped")?.texts().orEmpty()
                if (it.text("key") == server.key) Fetched(it.text("etag"), linksOf(it), shipped) else null
            }
        }
        return parsed
    }

    private companion object {
        const val FILE = "links.json"
    }
}

/** Reads the body of `GET /api/v1/sdk/links`. */
internal fun linksOf(body: JSONObject): List<SignedLink> = body.getJSONArray("links").objects().map {
    with(labelsOf(it)) {
        SignedLink(
            it.getString("destination"),
            kind.orEmpty(),
            surface,
            region,
            family,
            variant,
            config,
            it.getString("token"),
        )
    }
}
