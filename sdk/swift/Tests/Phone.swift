import Foundation
import XCTest

@testable import Tessera

#if canImport(FoundationNetworking)
  import FoundationNetworking
#endif

struct MemoryDefaults: Defaults {
  let values = Guarded<[String: String]>([:])

  subscript(key: String) -> String? {
    get { values.value[key] }
    nonmutating set { values.update { $0[key] = newValue } }
  }
}

/// An event, as the server reads it.
struct Sent: Decodable, Sendable {
  struct Batch: Decodable {
    let device: Device
    let sentAt: Milliseconds?
    let events: [Sent]
  }

  let id: String
  let type: String
  let at: Milliseconds
  let url, kind, surface, family, activityId, variant, name, state, reference, pushToken,
    pushEnvironment: String?
  let config: [String: String]?
  let success: Bool?
  let value: Double?
  let count: Int?
  let widgets, controls: [Installed]?
}

struct Reply {
  var status = 200
  var body: String
  var headers: [String: String] = [:]

  static func receipt(_ count: Int) -> Reply {
    Reply(body: #"{"accepted":\#(count),"duplicates":0,"rejected":[]}"#)
  }

  static func refusal(_ status: Int, field: String = "events", headers: [String: String] = [:]) -> Reply {
    Reply(
      status: status, body: #"{"error":{"code":"c","message":"Mend it.","field":"\#(field)"}}"#,
      headers: headers)
  }
}

/// A real folder, with a clock, timers and a server that the test controls.
final class Phone: Sendable {
  let folder: Folder
  let defaults = MemoryDefaults()
  /// The wall clock. Changing it lets that time pass.
  let now = Guarded<Milliseconds>(1_800_000_000_000)
  let boot = Guarded("first")
  let timeZone = Guarded(TimeZone(secondsFromGMT: 0)!)
  private let startedAt = Guarded(1_800_000_000_000 - Milliseconds.hour)
  let warnings = Guarded<[String]>([])
  /// How many assertions keep the process running just now.
  let assertions = Guarded(0)
  let notBackedUp = Guarded<Set<URL>>([])
  /// The server's answer to a batch. Nil is a receipt for all of it.
  let reply = Guarded<@Sendable ([Sent]) throws -> Reply?>({ _ in nil })
  let linksReply = Guarded(Reply(status: 304, body: ""))
  let linkRequests = Guarded<[URLRequest]>([])
  let batches = Guarded<[Sent.Batch]>([])
  let bodies = Guarded<[Data]>([])
  /// The events of the batches that got a full receipt.
  let received = Guarded<[Sent]>([])
  private let timers = Guarded<[(due: Milliseconds, work: Environment.Work)]>([])

  init(folder: URL) { self.folder = Folder(url: folder) }

  var queue: EventQueue { EventQueue(folder: folder.subfolder("events")) }

  func setup(
    key: String = "key", appVersion: String = "1.0", links: [SignedLink] = [], pathSegments: Int? = nil
  ) -> Setup {
    let server = Server(url: URL(string: "https://tessera.test")!, key: key) { try self.answer($0) }
    return Setup(
      server: server, folder: folder, defaults: defaults, device: Device(appVersion: appVersion),
      links: links, pathSegments: pathSegments
    )
  }

  /// A new process, to which `Tessera`'s calls now go.
  @discardableResult
  func launch(_ setup: Setup?) -> Client {
    timers.value = []
    let client = Client(
      Environment(
        clocks: {
          Clocks(wall: self.now.value, uptime: self.now.value - self.startedAt.value, boot: self.boot.value)
        },
        timeZone: { self.timeZone.value },
        schedule: { delay, work in self.timers.update { $0.append((self.now.value + delay, work)) } },
        send: { try self.answer($0) },
        warn: { warning in self.warnings.update { $0.append(warning) } },
        keepRunning: {
          self.assertions.update { $0 += 1 }
          return { self.assertions.update { $0 -= 1 } }
        },
        excludeFromBackups: { url in self.notBackedUp.update { _ = $0.insert(url) } }))
    Tessera.shared.value = client
    if let setup { client.configure(setup) }
    return client
  }

  @discardableResult
  func launch() -> Client { launch(setup()) }

  /// Makes these files unreadable until the returned function is called.
  func lock(_ names: String...) throws -> () -> Void {
    let files = names.map { folder.url.appendingPathComponent($0) }
    for file in files {
      // Root can read any file, but not a link that points to itself.
      try FileManager.default.moveItem(at: file, to: file.appendingPathExtension("locked"))
      try FileManager.default.createSymbolicLink(at: file, withDestinationURL: file)
    }
    return { for file in files { rename(file.appendingPathExtension("locked").path, file.path) } }
  }

  /// Changes the wall clock while no time passes.
  func setClock(by jump: Milliseconds) {
    now.value += jump
    startedAt.value += jump
  }

  /// Turns the phone off for this long, and launches the app.
  func restart(after time: Milliseconds) {
    now.value += time
    (startedAt.value, boot.value) = (now.value, UUID().uuidString)
    launch()
  }

  /// Moves the clock, and runs each timer on the way.
  func wait(_ time: Milliseconds) async {
    let end = now.value + time
    while let timer = takeTimer(dueBy: end) {
      now.update { $0 = max($0, timer.due) }
      await timer.work()
    }
    now.value = end
  }

  /// Everything that the server has, after a flush.
  func delivered() async -> [Sent] {
    await Tessera.flush()
    return received.value
  }

  private func takeTimer(dueBy end: Milliseconds) -> (due: Milliseconds, work: Environment.Work)? {
    timers.update { timers in
      timers.sort { $0.due < $1.due }
      return timers.first.map { $0.due <= end } == true ? timers.removeFirst() : nil
    }
  }

  private func answer(_ request: URLRequest) throws -> (Data, URLResponse) {
    var answer = linksReply.value
    if let body = request.httpBody {
      let batch = try JSONDecoder().decode(Sent.Batch.self, from: body)
      batches.update { $0.append(batch) }
      bodies.update { $0.append(body) }
      let special = try reply.value(batch.events)
      if special == nil { received.update { $0 += batch.events } }
      answer = special ?? .receipt(batch.events.count)
    } else {
      linkRequests.update { $0.append(request) }
    }
    let response = HTTPURLResponse(
      url: request.url!, statusCode: answer.status, httpVersion: nil, headerFields: answer.headers)
    return (Data(answer.body.utf8), response!)
  }
}

/// Each test starts with a configured SDK on a new phone.
class PhoneTestCase: XCTestCase {
  let phone = Phone(folder: FileManager.default.temporaryDirectory.appendingPathComponent("group.\(UUID())"))
  let tapped = URL(string: SignedLink.mark("myapp://stock/AAPL", Labels(kind: "Stocks"), using: []))!

  override func setUp() { phone.launch() }

  override func tearDown() { try? FileManager.default.removeItem(at: phone.folder.url) }

  func recordGoals(_ count: Int) { for number in 0..<count { Tessera.recordGoal("\(number)") } }
}

/// Unlike `XCTAssertEqual`, it takes values that are awaited.
func expect<Value: Equatable>(
  _ actual: Value, _ expected: Value, _ note: String = "", file: StaticString = #filePath, line: UInt = #line
) {
  XCTAssertEqual(actual, expected, note, file: file, line: line)
}
