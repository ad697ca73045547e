package dev.tessera.core

import org.json.JSONObject
import java.net.HttpURLConnection
import java.net.URL

internal class Request(val url: String, val headers: Map<String, String>, val body: String? = null)

internal class Answer(val status: Int, val body: String, val etag: String? = null, val retryAfter: Long? = null) {
    /** Null if a proxy or a captive portal has answered with something else. */
    val json: JSONObject? by lazy { runCatching { JSONObject(body) }.getOrNull() }
}

/** The routes that an SDK key opens. */
internal class Server private constructor(
    private val url: String,
    val key: String,
    private val send: (Request) -> Answer,
) {
    fun get(path: String, etag: String?): Answer = request(path, etag?.let { "If-None-Match" to it }, null)

    fun post(path: String, body: JSONObject): Answer =
        request(path, "Content-Type" to "application/json", body.toString())

    private fun request(path: String, header: Pair<String, String>?, body: String?): Answer =
        send(Request("$url/api/v1/$path", listOfNotNull("Authorization" to "Bearer $key", header).toMap(), body))

    companion object {
        /** Both values are usually pasted, so white space around them is ignored. */
        fun at(address: String, key: String, send: (Request) -> Answer): Server? = address.trim().trimEnd('/')
            .takeIf(Regex("https?://[^\\s/]+\\S*", RegexOption.IGNORE_CASE)::matches)
            ?.let { Server(it, key.trim(), send) }
    }
}

internal fun sendOverHttp(request: Request, timeout: Long = 15 * SECOND): Answer {
    val connection = URL(request.url).openConnection() as HttpURLConnection
    try {
        connection.connectTimeout = timeout.toInt()
        connection.readTimeout = timeout.toInt()
        connection.instanceFollowRedirects = false
        connection.useCaches = false
        for ((name, value) in request.headers) connection.setRequestProperty(name, value)
        if (request.body != null) {
            connection.doOutput = true
            connection.outputStream.use { it.write(request.body.toByteArray()) }
        }
        val status = connection.responseCode
        val stream = if (status < 400) connection.inputStream else connection.errorStream
        return Answer(
            status = status,
            body = stream?.use { it.readBytes().decodeToString() }.orEmpty(),
            etag = connection.getHeaderField("ETag"),
            retryAfter = connection.getHeaderField("Retry-After")?.toIntOrNull()?.times(SECOND),
        )
    } finally {
        connection.disconnect()
    }
}
