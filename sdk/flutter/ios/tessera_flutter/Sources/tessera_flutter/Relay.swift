import Flutter
import Foundation

/// Gives each value to one engine, the last to listen. While none listens, it keeps the newest `capacity`.
@MainActor final class Relay {
  private let capacity: Int
  private var sinks: [(listener: Listener, send: FlutterEventSink)] = []
  private var waiting: [Any] = []

  init(capacity: Int) { self.capacity = capacity }

  func send(_ value: Any) {
    waiting = (waiting + [value]).suffix(capacity)
    deliver()
  }

  private func deliver() {
    guard let sink = sinks.last else { return }
    while !waiting.isEmpty { sink.send(waiting.removeFirst()) }
  }

  /// One engine's end of the channel.
  @MainActor final class Listener: NSObject, @preconcurrency FlutterStreamHandler {
    private let relay: Relay

    init(_ relay: Relay) { self.relay = relay }

    func onListen(withArguments arguments: Any?, eventSink: @escaping FlutterEventSink) -> FlutterError? {
      relay.sinks.append((self, eventSink))
      relay.deliver()
      return nil
    }

    func onCancel(withArguments arguments: Any?) -> FlutterError? {
      stop()
      return nil
    }

    func stop() { relay.sinks.removeAll { $0.listener === self } }
  }
}
