package dev.tessera.core

import dev.tessera.Labels

/** The tiles that have said they were added. Android has no call that lists them. */
internal class Tiles(private val folder: Folder) {
    /** Null until a tile has reported, since one may have been added before the app had this SDK. */
    val added: List<Labels>?
        get() = folder.load(FILE) { json -> json.keyList().filter(json::getBoolean).map { Labels(kind = it) } }

    @Synchronized
    fun set(kind: String, isAdded: Boolean) {
        val known = folder.load(FILE) { it } ?: jsonOf()
        if (known.opt(kind) != isAdded) folder.save(FILE, known.put(kind, isAdded))
    }

    private companion object {
        const val FILE = "tiles.json"
    }
}
