package dev.tessera

public enum class LiveUpdateState {
    /** The first time is its start, and later ones are updates. */
    POSTED,
    ENDED,
    DISMISSED,
}
