/// The pause after a failed upload. It is in a file, so that neither a restart nor another process cuts it short.
struct BackOff: Sendable {
  private struct Pause: Codable {
    var failures = 0
    var from: Milliseconds = 0
    var until: Milliseconds = 0
  }

  private static let file = "back-off.json"

  let folder: Folder
  /// Stands in for the file when that cannot be written.
  private let unsaved = Guarded<Pause?>(nil)

  private var pause: Pause { unsaved.value ?? folder.load(Pause.self, from: Self.file) ?? Pause() }

  /// Whether the last upload failed.
  var isFailing: Bool { pause.failures > 0 }

  /// A clock that was set back ends the pause, which could otherwise last for years.
  func remaining(at now: Milliseconds) -> Milliseconds {
    let pause = pause
    return now < pause.from ? 0 : max(0, pause.until - now)
  }

  func fail(at now: Milliseconds, retryAfter: Milliseconds?) {
    let failures = pause.failures
    let longest = min((5 * Milliseconds.second) << min(failures, 10), .hour)
    let delay = max(.random(in: longest / 2...longest), min(retryAfter ?? 0, .day))
    let next = Pause(failures: failures + 1, from: now, until: now + delay)
    unsaved.value = (try? folder.save(next, as: Self.file)) == nil ? next : nil
  }

  func succeed() {
    unsaved.value = nil
    folder.remove(Self.file)
  }
}
