package dev.tessera.core

/** 2026-01-01. No SDK is older. */
internal const val EARLIEST: Long = 1_767_225_600_000

/** The server would take a much smaller number for seconds. */
private const val LEAST_SENT_AT = 1_000_000_000_000

internal fun canBeRight(at: Long, now: Long): Boolean = at <= now + MINUTE && at >= minOf(EARLIEST, now - 365 * DAY)

/**
 * The `sentAt` and the times to send for events dated at these times, oldest first. One that cannot be right goes just
 * before the next event, and takes along those that the same wrong clock dated.
 */
internal fun timesToSend(dated: List<Long>, now: Long): Pair<Long, List<Long>> {
    val sentAt = maxOf(now, LEAST_SENT_AT)
    var (next, shift) = now to 0L
    val times = dated.asReversed().map { at ->
        if (canBeRight(at, now)) {
            shift = 0
        } else if (!canBeRight(at + shift, now) || at + shift > next) {
            shift = next - 1 - at
        }
        next = at + shift
        next + sentAt - now
    }
    return sentAt to times.asReversed()
}
