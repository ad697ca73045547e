import Foundation

struct Event: Codable, Sendable {
  enum Kind: String, Codable { case tap, action, snapshot, activity, open, refresh, goal, pushToStart }

  var id = UUID()
  let type: Kind
  var at: Milliseconds = 0
  var labels: Labels?
  var url: String?
  var name: String?
  var success: Bool?
  var value: Double?
  var count: Int?
  var state: Activities.State?
  var reference: String?
  var pushToken: String?
  var pushEnvironment: Tessera.PushEnvironment?
  var widgets: [Installed]?
  var controls: [Installed]?
  /// Of an event that the JavaScript SDK recorded, as it wrote them.
  var adoptedFields: [String: JSONValue]?

  func renamingKinds(by names: [String: String]) -> Event {
    var event = self
    event.labels?.kind = labels?.kind.map { names[$0] ?? $0 }
    event.widgets = widgets?.map {
      Installed(kind: names[$0.kind] ?? $0.kind, family: $0.family, config: $0.config)
    }
    return event
  }
}

/// A widget or control that the user has placed.
struct Installed: Codable, Hashable, Sendable {
  let kind: String
  var family: String?
  var config: [String: String] = [:]
}

/// Stored with each event, so that one sent after an update keeps the version it was recorded in.
struct Device: Codable, Hashable, Sendable {
  var id: String?
  var platform = "ios"
  var osVersion: String?
  var appVersion: String?
  var country: String?
  var debug = false

  static func current(platform: String, debug: Bool) -> Device {
    let system = ProcessInfo.processInfo.operatingSystemVersion
    let patch = system.patchVersion > 0 ? ".\(system.patchVersion)" : ""
    return Device(
      platform: platform, osVersion: "\(system.majorVersion).\(system.minorVersion)\(patch)",
      appVersion: Bundle.main.infoDictionary?["CFBundleShortVersionString"] as? String,
      country: region, debug: debug)
  }

  private static var region: String? {
    if #available(iOS 16, macOS 13, tvOS 16, watchOS 9, *) {
      Locale.current.region?.identifier
    } else {
      Locale.current.regionCode
    }
  }
}

/// The body of `POST /api/v1/events`.
struct Batch: Encodable {
  /// An event with its labels beside its other fields.
  struct Flat: Encodable {
    let event: Event

    func encode(to encoder: any Encoder) throws {
      var bare = event
      (bare.labels, bare.adoptedFields) = (nil, nil)
      try bare.encode(to: encoder)
      try event.labels?.encode(to: encoder)
      try event.adoptedFields?.encode(to: encoder)
    }
  }

  let device: Device
  let sentAt: Milliseconds?
  let events: [Flat]
}
