import Foundation

/// The way in for the Expo and Flutter packages, with JSON text in and out. An app calls `Tessera` instead.
public enum TesseraBridge {
  struct Problem: LocalizedError, CustomStringConvertible {
    let description: String
    var errorDescription: String? { description }
  }

  /// The arguments of one call. Reading one takes it away, so that an unknown one is what is left.
  private struct Arguments {
    var values: [String: Any]

    mutating func optional<Value: Decodable>(_ name: String) throws -> Value? {
      guard let value = values.removeValue(forKey: name), !(value is NSNull) else { return nil }
      let json = try JSONSerialization.data(withJSONObject: [value])
      guard let read = try? JSONDecoder().decode([Value].self, from: json) else {
        throw Problem(description: "The argument \"\(name)\" is not of the right type.")
      }
      return read[0]
    }

    mutating func required<Value: Decodable>(_ name: String) throws -> Value {
      guard let value: Value = try optional(name) else {
        throw Problem(description: "The argument \"\(name)\" is missing.")
      }
      return value
    }

    mutating func labels() -> Labels {
      Labels(json: values.removeValue(forKey: "labels") as? [String: Any] ?? [:])
    }

    mutating func token() throws -> PushToken? {
      PushToken(hex: try optional("pushToken"), try optional("pushEnvironment") ?? .production)
    }
  }

  public static func configure(settings: String) {
    do { Tessera.configure(try JSONDecoder().decode(Settings.self, from: Data(settings.utf8))) } catch {
      Tessera.client.environment.warn("Not configured: the settings cannot be read. \(error)")
    }
  }

  public static func call(_ name: String, _ arguments: String) throws -> String {
    guard let values = try? JSONSerialization.jsonObject(with: Data(arguments.utf8)) as? [String: Any] else {
      throw Problem(description: "The arguments of \"\(name)\" are not a JSON object.")
    }
    var given = Arguments(values: values)
    let work = try read(name, &given)
    if let unknown = given.values.keys.min() {
      throw Problem(description: "\"\(name)\" takes no argument \"\(unknown)\".")
    }
    let result = try work()
    let json = result is String || result is Bool ? result : NSNull()
    return String(
      decoding: try JSONSerialization.data(withJSONObject: json, options: .fragmentsAllowed), as: UTF8.self)
  }

  /// Gives the call's work without doing it.
  private static func read(_ name: String, _ given: inout Arguments) throws -> () throws -> Any {
    let client = Tessera.client
    switch name {
    case "adopt":
      let adoption = try Adoption(
        deviceId: given.optional("deviceId"), isOptedOut: given.optional("isOptedOut"),
        queue: given.optional("queue"))
      return { try client.adopt(adoption) ? Tessera.checkWidgets(fetchingLinks: true) : () }
    case "link":
      let (destination, labels) = (try given.required("destination") as String, given.labels())
      return { client.link(destination, labels) }
    case "variant":
      let (experiment, arms): (String, [String]) = try (given.required("experiment"), given.required("arms"))
      return { Tessera.variant(of: experiment, among: arms) as Any }
    case "recordAction":
      let (action, success): (String, Bool?) = try (given.required("name"), given.optional("success"))
      let labels = given.labels()
      return { Tessera.recordAction(action, labels, success: success) }
    case "recordGoal":
      let (goal, value): (String, Double?) = try (given.required("name"), given.optional("value"))
      return { Tessera.recordGoal(goal, value: value) }
    case "recordRefresh":
      let labels = given.labels()
      return { client.record(Event(type: .refresh, labels: labels)) }
    case "recordActivity":
      let change = try Activities.Change(
        state: given.required("state"), id: given.required("activityId"), kind: given.required("kind"),
        token: given.token(), reference: (given.optional("reference") as JSONValue?)?.text)
      return { client.recordActivity(change) }
    case "recordStartToken":
      let (kind, token): (String, PushToken?) = try (given.required("kind"), given.token())
      guard let token else { throw Problem(description: "The argument \"pushToken\" is missing.") }
      return { client.recordStartToken(token, kind: kind) }
    case "setOptOut":
      let isOptedOut: Bool = try given.required("isOptedOut")
      return { Tessera.setOptOut(isOptedOut) }
    case "checkWidgets": return { Tessera.checkWidgets(fetchingLinks: false) }
    case "deviceId": return { Tessera.deviceId as Any }
    case "isOptedOut": return { Tessera.isOptedOut }
    case "reset": return { Tessera.reset() }
    default: throw Problem(description: "There is no call \"\(name)\".")
    }
  }
}
