import Foundation
import Tessera

/// Keeps the latest events until the script listens, since a launch's tap and open come before it runs.
final class EventRelay: @unchecked Sendable {
  typealias Listener = ([String: Any?]) -> Void

  static let shared = EventRelay()
  private static let capacity = 100

  private let lock = NSLock()
  private var waiting: [Tessera.RecordedEvent] = []
  private var listener: Listener?

  func add(_ event: Tessera.RecordedEvent) {
    deliver { waiting = (waiting + [event]).suffix(Self.capacity) }
  }

  func setListener(_ listener: Listener?) {
    deliver { self.listener = listener }
  }

  private func deliver(after change: () -> Void) {
    lock.lock()
    defer { lock.unlock() }
    change()
    guard let listener else { return }
    for event in waiting { listener(["type": event.type, "properties": event.properties]) }
    waiting = []
  }
}
