package dev.tessera.core

// In dp. On a common phone, these fall between three and four columns, one and two rows, and two and three rows.
private const val WIDE = 240
private const val TWO_ROWS = 150
private const val THREE_ROWS = 290

/** A widget's `family`, from its size in portrait. Null while the launcher has not said. */
internal fun sizeClassOf(width: Int, height: Int): String? {
    val isWide = width >= WIDE
    return when {
        width <= 0 || height <= 0 -> null
        height < TWO_ROWS -> if (isWide) "androidStrip" else "androidTiny"
        height < THREE_ROWS -> if (isWide) "androidMedium" else "androidSmall"
        else -> if (isWide) "androidLarge" else "androidTall"
    }
}
