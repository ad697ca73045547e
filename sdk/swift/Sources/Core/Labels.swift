import Foundation

extension Tessera {
  /// Where a tap or an action happened. Names other than these are kept too.
  public struct Surface: RawRepresentable, Hashable, Codable, Sendable {
    public static let widget = Surface(rawValue: "widget")
    public static let liveActivity = Surface(rawValue: "live_activity")
    public static let control = Surface(rawValue: "control")
    public static let siri = Surface(rawValue: "siri")
    public static let shortcut = Surface(rawValue: "shortcut")

    public let rawValue: String
    public init(rawValue: String) { self.rawValue = rawValue }
  }

  /// What reports are split by.
  public struct Labels: Hashable, Codable, Sendable {
    /// The widget's or control's kind, or the name of the activity's attributes type.
    public var kind: String?
    public var surface: Surface
    /// `systemSmall`, `accessoryCircular` and so on.
    public var family: String?
    /// The tapped area, by a name of your own.
    public var region: String?
    /// The widget's configuration: up to 20 keys.
    public var config: [String: String]
    /// The arm of an experiment.
    public var variant: String?
    public var activityId: String?
    public var widgetId: String?

    public init(
      kind: String? = nil, surface: Surface = .widget, family: String? = nil, region: String? = nil,
      config: [String: String] = [:], variant: String? = nil, activityId: String? = nil,
      widgetId: String? = nil
    ) {
      self.kind = kind
      self.surface = surface
      self.family = family
      self.region = region
      self.config = config
      self.variant = variant
      self.activityId = activityId
      self.widgetId = widgetId
    }
  }
}

typealias Labels = Tessera.Labels

extension Labels {
  /// Reads what it can of a token's claims or a context, which anyone may have written.
  init(json: [String: Any]) {
    func text(_ value: Any?) -> String? { value as? String ?? (value as? Int).map { String($0) } }
    self.init(
      kind: text(json["kind"]), surface: text(json["surface"]).map { .init(rawValue: $0) } ?? .widget,
      family: text(json["family"]), region: text(json["region"]),
      config: (json["config"] as? [String: Any] ?? [:]).compactMapValues(text),
      variant: text(json["variant"]), activityId: text(json["activityId"]), widgetId: text(json["widgetId"]))
  }

  /// A link's context, or nil if it would be empty. Written by hand, so that every SDK gives the same bytes.
  var context: String? {
    let settings = config.sorted { $0.key.utf16.lexicographicallyPrecedes($1.key.utf16) }
    return object([
      ("kind", quoted(kind)), ("surface", surface == .widget ? nil : quoted(surface.rawValue)),
      ("family", quoted(family)), ("region", quoted(region)),
      ("config", object(settings.map { ($0.key, quoted($0.value)) })), ("variant", quoted(variant)),
      ("activityId", quoted(activityId)), ("widgetId", quoted(widgetId)),
    ])
  }
}

private func object(_ members: [(key: String, json: String?)]) -> String? {
  let written = members.compactMap { key, json -> String? in
    guard let key = quoted(key), let json else { return nil }
    return "\(key):\(json)"
  }
  return written.isEmpty ? nil : "{\(written.joined(separator: ","))}"
}

private let escapes: [Unicode.Scalar: String] = [
  "\"": #"\""#, "\\": #"\\"#, "\u{8}": #"\b"#, "\u{c}": #"\f"#, "\n": #"\n"#, "\r": #"\r"#, "\t": #"\t"#,
]

/// Empty text is absent, as it is on the server.
private func quoted(_ text: String?) -> String? {
  guard let text, !text.isEmpty else { return nil }
  let escaped = text.unicodeScalars.map { scalar -> String in
    escapes[scalar] ?? (scalar < " " ? String(format: #"\u%04x"#, scalar.value) : String(scalar))
  }
  return "\"\(escaped.joined())\""
}
