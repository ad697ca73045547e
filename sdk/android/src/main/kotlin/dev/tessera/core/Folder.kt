package dev.tessera.core

import org.json.JSONException
import org.json.JSONObject
import java.io.File
import java.io.IOException
import java.util.UUID

/** Files that several processes share without a lock: each appears whole or not at all. */
internal class Folder(val path: File) {
    val names: List<String> get() = path.list().orEmpty().toList()

    fun subfolder(name: String): Folder = Folder(File(path, name))

    /** Null if the file is absent. Throws if it cannot be read. */
    fun read(name: String): String? = try {
        File(path, name).readText()
    } catch (error: IOException) {
        if (name in names) throw error else null
    }

    fun write(name: String, text: String) {
        val draft = "$name.${UUID.randomUUID()}$DRAFT"
        try {
            path.mkdirs()
            File(path, draft).writeText(text)
            if (!move(draft, name)) throw IOException("$name cannot be written.")
        } finally {
            remove(draft)
        }
    }

    /** Tells whether it worked. Of several processes that move one file, only one succeeds. */
    fun move(name: String, newName: String): Boolean = File(path, name).renameTo(File(path, newName))

    fun remove(name: String) {
        File(path, name).deleteRecursively()
    }

    fun removeAll(): Unit = names.forEach(::remove)

    /** Null if the file is absent or damaged. Throws if it cannot be read. */
    fun <T> parse(name: String, convert: (JSONObject) -> T): T? = try {
        read(name)?.let { convert(JSONObject(it)) }
    } catch (_: JSONException) {
        null
    }

    /** For what can be done without. */
    fun <T> load(name: String, convert: (JSONObject) -> T): T? = runCatching { parse(name, convert) }.getOrNull()

    /** Tells whether it worked. */
    fun save(name: String, json: JSONObject): Boolean = runCatching { write(name, json.toString()) }.isSuccess

    companion object {
        const val DRAFT: String = ".draft"
    }
}
