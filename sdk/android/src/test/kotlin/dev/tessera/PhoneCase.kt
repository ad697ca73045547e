package dev.tessera

import org.junit.After
import java.nio.file.Files

/** Each test starts with a configured core on a new phone. */
internal abstract class PhoneCase {
    val phone = Phone(Files.createTempDirectory("tessera").toFile()).apply { launch() }
    val client get() = phone.client

    @After
    fun removeFolder() {
        phone.root.deleteRecursively()
    }
}
