package dev.tessera.core

import java.io.File
import java.util.UUID

/** The device's id, which backups leave out, and its opt-out, which they keep. */
internal class Identity(private val folder: Folder, private val optOutFile: File, private val awaitsAdoption: Boolean) {
    private val optOutFolder = Folder(optOutFile.absoluteFile.parentFile)

    /** Stands in for the file until that can be written. */
    @Volatile
    private var isUnsavedOptOut = false

    val isOptedOut: Boolean
        @Synchronized get() {
            if (isUnsavedOptOut) setOptOut(true)
            return isUnsavedOptOut || optOutFile.exists()
        }

    /** False also while the opt-out cannot be looked for, as before the first unlock, or while JavaScript may hold one. */
    val hasConsent: Boolean get() = optOutFolder.path.canRead() && !isOptedOut && (!awaitsAdoption || hasAdopted)

    val hasAdopted: Boolean get() = File(folder.path, ADOPTED).exists()

    /** Unless this was waited for, events have gone out under the present id, which therefore stays. */
    fun adopt(id: String?, isOptedOut: Boolean) {
        if (isOptedOut) setOptOut(true)
        if (awaitsAdoption && !id.isNullOrEmpty()) folder.subfolder(FOLDER).write(FILE, id)
        folder.write(ADOPTED, "")
    }

    @Synchronized
    fun setOptOut(isOptedOut: Boolean) {
        isUnsavedOptOut = isOptedOut && runCatching { optOutFolder.write(optOutFile.name, "") }.isFailure
        if (!isOptedOut) optOutFile.delete()
    }

    /** Null while storage is unreadable: making an id then would split one device in two. */
    fun deviceId(): String? = runCatching {
        val own = folder.subfolder(FOLDER)
        when (val id = own.read(FILE)) {
            null -> claim(UUID.randomUUID().toString())
            "" -> reset()
            else -> return id
        }
        own.read(FILE)
    }.getOrNull()

    /** Takes this id unless there is one. A folder cannot be moved onto one that has a file, so the first process wins. */
    private fun claim(id: String) {
        val draft = "$FOLDER.${UUID.randomUUID()}${Folder.DRAFT}"
        folder.subfolder(draft).write(FILE, id)
        if (!folder.move(draft, FOLDER)) folder.remove(draft)
    }

    fun reset(): Unit = folder.subfolder(FOLDER).write(FILE, UUID.randomUUID().toString())

    private companion object {
        const val FOLDER = "device"
        const val FILE = "id"
        const val ADOPTED = "adopted"
    }
}
