import Foundation

/// The phone's clocks at one moment. Only `wall` and the time between two readings ever leave the device.
struct Clocks: Codable, Sendable {
  /// The user can set this one.
  let wall: Milliseconds
  /// Since the phone started, sleep included.
  let uptime: Milliseconds
  /// Equal in two readings only if the phone did not restart between them.
  let boot: String

  static func read() -> Clocks {
    var time = timespec()
    // On Linux `CLOCK_MONOTONIC` pauses during sleep, as `systemUptime` does everywhere.
    #if os(Linux)
      clock_gettime(CLOCK_BOOTTIME, &time)
    #else
      clock_gettime(CLOCK_MONOTONIC, &time)
    #endif
    return Clocks(
      wall: Milliseconds(Date().timeIntervalSince1970 * 1000),
      uptime: Milliseconds(time.tv_sec) * .second + Milliseconds(time.tv_nsec) / 1_000_000, boot: bootId)
  }

  /// The sandbox may withhold the system's id. No process outlives a restart, so one of its own will do.
  private static let bootId = systemBootId ?? UUID().uuidString

  private static var systemBootId: String? {
    #if os(Linux)
      return try? String(contentsOfFile: "/proc/sys/kernel/random/boot_id", encoding: .utf8)
    #else
      var id = [UInt8](repeating: 0, count: 64)
      var size = id.count
      guard sysctlbyname("kern.bootsessionuuid", &id, &size, nil, 0) == 0, id[0] != 0 else { return nil }
      return String(decoding: id.prefix { $0 != 0 }, as: UTF8.self)
    #endif
  }

  /// How much time has really passed, whatever was done to the wall clock.
  func elapsed(since last: Clocks) -> Milliseconds {
    let (byWall, byUptime) = (wall - last.wall, uptime - last.uptime)
    // Had the phone restarted, its whole uptime would lie between the readings.
    if byUptime >= 0, boot == last.boot || byWall < uptime { return byUptime }
    // Across a restart there is only the wall clock.
    return last.wall.canBeRight(at: wall) ? max(byWall, uptime) : uptime
  }
}
