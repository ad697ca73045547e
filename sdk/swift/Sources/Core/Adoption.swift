import Foundation

/// What the JavaScript SDK stored, for an app that moves from it to this one.
struct Adoption: Decodable {
  struct Queued: Decodable {
    let device: [String: JSONValue]
    let event: [String: JSONValue]
  }

  struct NotConfigured: Error {}

  let deviceId: String?
  let isOptedOut: Bool?
  let queue: [Queued]?

  /// Throws unless all of it is stored. The events keep their ids, so a second try does no harm.
  func apply(to setup: Setup, at now: SteadyClock.Reading) throws {
    for queued in queue ?? [] {
      var fields = queued.event
      guard let id = fields.removeValue(forKey: "id")?.text.flatMap(UUID.init),
        let type = fields.removeValue(forKey: "type")?.text.flatMap(Event.Kind.init),
        let at = fields.removeValue(forKey: "at")?.text.flatMap(Milliseconds.init)
      else { continue }
      var device = Device(
        osVersion: queued.device["osVersion"]?.text, appVersion: queued.device["appVersion"]?.text,
        country: queued.device["country"]?.text)
      if case .bool(true) = queued.device["debug"] { device.debug = true }
      let event = Event(id: id, type: type, at: at, adoptedFields: fields)
      try setup.queue.add(.init(device: device, event: event, steadyAt: now.time - (now.clocks.wall - at)))
    }
    try setup.identity.adopt(id: deviceId, isOptedOut: isOptedOut == true)
  }
}
