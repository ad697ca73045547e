/// What to send for events dated at these times, oldest first. One that cannot be right goes just before the
/// next event, and takes along those that the same wrong clock dated.
func timesToSend(_ dated: [Milliseconds], at now: Milliseconds) -> (
  sentAt: Milliseconds, times: [Milliseconds]
) {
  // The server would take a much smaller number for seconds.
  let sentAt = max(now, 1_000_000_000_000)
  var (next, shift) = (now, Milliseconds(0))
  let times = dated.reversed().map { at in
    if at.canBeRight(at: now) {
      shift = 0
    } else if !(at + shift).canBeRight(at: now) || at + shift > next {
      shift = next - 1 - at
    }
    next = at + shift
    return next + sentAt - now
  }
  return (sentAt, times.reversed())
}

extension Milliseconds {
  /// 2026-01-01. No SDK is older.
  static let earliest: Milliseconds = 1_767_225_600_000

  func canBeRight(at now: Milliseconds) -> Bool {
    self <= now + 60 * .second && self >= Swift.min(.earliest, now - 365 * .day)
  }
}
