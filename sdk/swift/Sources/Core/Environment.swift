import Foundation

#if canImport(FoundationNetworking)
  import FoundationNetworking
#endif

/// Times count from 1970. `Int` has 32 bits on older watches.
typealias Milliseconds = Int64

extension Milliseconds {
  static let second: Milliseconds = 1000
  static let hour = 3600 * second
  static let day = 24 * hour
}

/// The clocks, the network, the console and the system, which tests replace.
struct Environment: Sendable {
  typealias Work = @Sendable () async -> Void
  typealias Network = @Sendable (URLRequest) async throws -> (Data, URLResponse)

  var clocks: @Sendable () -> Clocks = { .read() }
  var timeZone: @Sendable () -> TimeZone = { .autoupdatingCurrent }
  var schedule: @Sendable (Milliseconds, @escaping Work) -> Void = { delay, work in
    Task {
      try await Task.sleep(nanoseconds: UInt64(delay) * 1_000_000)
      await work()
    }
  }
  var send: Network = network(timeout: 15)
  var warn: @Sendable (String) -> Void = { print("[Tessera] \($0)") }
  /// Asks the system not to suspend this process until the returned function is called.
  var keepRunning: @Sendable () -> @Sendable () -> Void = { {} }
  var excludeFromBackups: @Sendable (URL) throws -> Void = { _ in }

  func now() -> Milliseconds { clocks().wall }

  /// The phone's date at this time, in days from 1970.
  func day(of time: Milliseconds) -> Int {
    let offset = timeZone().secondsFromGMT(for: Date(timeIntervalSince1970: Double(time) / 1000))
    return Int((time + Milliseconds(offset) * .second) / .day)
  }

  static func network(timeout: TimeInterval) -> Network {
    { request in
      // No cache, since a disk cache is a SQLite file; and no session in a widget that only draws links.
      let configuration = URLSessionConfiguration.ephemeral
      configuration.urlCache = nil
      configuration.timeoutIntervalForResource = timeout
      let session = URLSession(configuration: configuration)
      defer { session.finishTasksAndInvalidate() }
      var request = request
      request.timeoutInterval = timeout
      return try await session.data(for: request)
    }
  }
}
