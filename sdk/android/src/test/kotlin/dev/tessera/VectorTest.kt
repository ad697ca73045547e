package dev.tessera

import dev.tessera.core.LinkText
import dev.tessera.core.armOf
import dev.tessera.core.jsonOf
import dev.tessera.core.labelsOf
import dev.tessera.core.linksOf
import dev.tessera.core.objects
import dev.tessera.core.timesToSend
import org.json.JSONArray
import org.junit.Assert.assertEquals
import org.junit.Assert.assertTrue
import org.junit.Test
import java.io.File

internal class VectorTest : PhoneCase() {
    private fun vectors(name: String) =
        JSONArray(File("../vectors/$name.json").readText()).objects().also { assertTrue(it.isNotEmpty()) }

    private fun JSONArray.longs() = List(length(), ::getLong)

    @Test
    fun marking() = vectors("mark").forEach {
        phone.launch(phone.setup(links = linksOf(jsonOf("links" to it.get("links")))))
        val url = client.link(it.getString("destination"), labelsOf(it.getJSONObject("labels")))
        assertEquals(it.getString("name"), it.getString("url"), url)
    }

    @Test
    fun matching() = vectors("match").forEach {
        assertEquals(
            "$it",
            it.getBoolean("matches"),
            LinkText(it.getString("url")).matches(it.getString("destination")),
        )
    }

    @Test
    fun reading() = vectors("read").forEach { vector ->
        val link = LinkText(vector.getString("url"))
        assertEquals(
            vector.getString("name"),
            vector.optJSONObject("tap")?.run {
                listOf(get("destination"), labelsOf(getJSONObject("labels")), get("sent"))
            },
            link.marker?.let { listOf(link.unmarked, it.labels, link.reported(it)) },
        )
    }

    @Test
    fun shortening() = vectors("shorten").forEach {
        phone.launch(phone.setup(pathSegments = it.getInt("segments"))).recordTap(it.getString("url"))
        assertEquals(it.getString("name"), it.getString("sent"), phone.delivered("url").last())
    }

    @Test
    fun clocks() = vectors("clock").forEach {
        val sent = timesToSend(it.getJSONArray("recorded").longs(), it.getLong("now"))
        assertEquals(it.getString("name"), it.getLong("sentAt") to it.getJSONArray("times").longs(), sent)
    }

    @Test
    fun variants() = vectors("variant").forEach {
        val arms = List(it.getInt("arms")) { arm -> arm }
        assertEquals("$it", it.getInt("index"), armOf(it.getString("experiment"), arms, it.getString("deviceId")))
    }
}
