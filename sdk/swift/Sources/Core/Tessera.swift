import Foundation

/// Analytics and signed links for widgets, Live Activities, controls and App Intents.
///
/// Call it from any thread, in the app or an extension. Nothing throws, and only `flush` waits for the network.
public enum Tessera {
  static let shared = Guarded(Client(.system))
  static var client: Client { shared.value }

  /// The destination with the labels attached, signed if a known link covers it. It needs no network.
  public static func link(_ destination: URL, _ labels: Labels) -> URL {
    URL(string: client.link(destination.absoluteString, labels)) ?? destination
  }

  /// Like `URL(string:)`, which before iOS 17 gives nil for spaces and non-ASCII characters.
  public static func url(_ text: String) -> URL? {
    URL(string: LinkText.encoded(text))
  }

  /// Records the tap and gives the clean destination. Any other URL comes back untouched, without labels.
  ///
  /// Only the server can check a signature, so trust the labels no more than the rest of the URL.
  @discardableResult
  public static func handle(_ url: URL) -> (url: URL, labels: Labels?) {
    let link = LinkText(url.absoluteString)
    guard let marker = link.marker else { return (url, nil) }
    client.recordTap(url: link.reported(with: marker))
    return (URL(string: link.unmarked) ?? url, marker.labels)
  }

  /// Records that an App Intent ran: a button, toggle, control, Siri request or Shortcut.
  public static func recordAction(_ name: String, _ labels: Labels = Labels(), success: Bool? = nil) {
    client.record(Event(type: .action, labels: labels, name: name, success: success))
  }

  /// Records that the user did what your team cares about.
  public static func recordGoal(_ name: String, value: Double? = nil) {
    // JSON cannot hold NaN or infinity, and the goal should count all the same.
    client.record(Event(type: .goal, name: name, value: value?.isFinite == true ? value : nil))
  }

  /// The shipped arm, or else this device's, which is the same in the app and its extensions, and nil while
  /// `deviceId` is. An arm's name is its raw value or its description.
  public static func variant<Arm>(of experiment: String, among arms: [Arm]) -> Arm? {
    client.variant(of: experiment, among: arms)
  }

  /// Hands each event to `handler` as it is recorded, for the analytics tool that you already have.
  ///
  /// Set it before `configure`. It is called on any thread, and only while the user has not opted out.
  public static func onEvent(_ handler: @escaping @Sendable (RecordedEvent) -> Void) {
    client.onEvent.value = handler
  }

  /// Sends what is queued, unless backing off. Tells whether the server answered for all of it.
  ///
  /// Today's tallies of refreshes go along with other events, but cause no request and do not count as queued.
  @discardableResult
  public static func flush() async -> Bool {
    await client.flush()
  }

  /// The random id of this install. Nil before `configure`, and while storage cannot be read.
  public static var deviceId: String? { try? client.setup?.identity.deviceId() }

  public static var isOptedOut: Bool { client.setup?.identity.consent == .refused }

  /// While opted out, nothing is recorded, kept or sent. Links still open the app.
  public static func setOptOut(_ isOptedOut: Bool) {
    client.setOptOut(isOptedOut)
  }

  /// Discards unsent events and continues as a new device.
  public static func reset() {
    client.reset()
  }
}
