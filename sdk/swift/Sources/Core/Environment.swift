import Foundation

#if canImport(FoundationNetworking)
  import FoundationNetworking
#endif

/// Times count from 1970.
typealias Milliseconds = Int

extension Milliseconds {
  static let second = 1000
  static let hour = 3600 * second
  static let day = 24 * hour
}

/// The clocks, the network and the console, which tests replace.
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

  func now() -> Milliseconds { clocks().wall }

  /// The phone's date at this time, in days from 1970.
  func day(of time: Milliseconds) -> Int {
    let offset = timeZone().secondsFromGMT(for: Date(timeIntervalSince1970: Double(time) / 1000))
    return (time + offset * .second) / .day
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
