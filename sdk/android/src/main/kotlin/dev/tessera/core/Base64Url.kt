package dev.tessera.core

// Java's own came with API 26, and Kotlin's is experimental in the oldest version that is supported.
private const val ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"

internal fun toBase64Url(text: String): String = text.toByteArray()
    .joinToString("") { it.toUByte().toString(2).padStart(8, '0') }
    .chunked(6) { ALPHABET[it.padEnd(6, '0').toString().toInt(2)] }
    .joinToString("")

/** Throws on a character that is not base64url. */
internal fun fromBase64Url(encoded: String): String = encoded.trimEnd('=')
    .map { ALPHABET.indexOf(it).also { index -> require(index >= 0) }.toString(2).padStart(6, '0') }
    .joinToString("")
    .windowed(8, 8) { it.toString().toInt(2).toByte() }
    .toByteArray()
    .decodeToString()
