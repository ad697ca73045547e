package dev.tessera.core

/** FNV-1a, then MurmurHash3's finaliser: FNV's low bits alone would tie one experiment's arms to another's. */
internal fun <Arm> armOf(experiment: String, arms: List<Arm>, deviceId: String): Arm? {
    var hash = 0x811c9dc5u
    for (byte in "$experiment:$deviceId".toByteArray()) hash = (hash xor byte.toUByte().toUInt()) * 0x01000193u
    hash = (hash xor (hash shr 16)) * 0x85ebca6bu
    hash = (hash xor (hash shr 13)) * 0xc2b2ae35u
    hash = hash xor (hash shr 16)
    return if (arms.isEmpty()) null else arms[(hash.toLong() % arms.size).toInt()]
}
