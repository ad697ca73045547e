extension Tessera {
  /// An event, as `onEvent` hands it over. It holds no URL and no push token.
  public struct RecordedEvent: Sendable {
    /// `tap`, `action`, `snapshot`, `activity`, `open`, `refresh` or `goal`.
    public let type: String
    /// Nil for an open, a snapshot and a goal.
    public let labels: Labels?
    /// The name of an action or a goal.
    public let name: String?
    public let success: Bool?
    public let value: Double?
    /// The state that a Live Activity has come to.
    public let state: String?
    /// What a snapshot found installed. A control has the surface `control`.
    public let installed: [Labels]?

    /// The labels and other fields as flat text, which is what most analytics tools take.
    public var properties: [String: String] {
      let fields: [String: String?] = [
        "kind": labels?.kind, "surface": labels?.surface.rawValue, "family": labels?.family,
        "region": labels?.region, "variant": labels?.variant, "activityId": labels?.activityId,
        "widgetId": labels?.widgetId, "name": name, "success": success.map { "\($0)" },
        "value": value.map { "\($0)" }, "state": state,
        "installed": installed.map { Set($0.compactMap(\.kind)).sorted().joined(separator: ",") },
      ]
      let config = (labels?.config ?? [:]).map { ("config.\($0.key)", $0.value) }
      return fields.compactMapValues { $0 }.merging(config) { $1 }
    }
  }
}

extension Tessera.RecordedEvent {
  /// Nil for an event that only carries a token.
  init?(_ event: Event) {
    if event.type == .pushToStart { return nil }
    func entries(_ list: [Installed]?, _ surface: Tessera.Surface) -> [Labels] {
      (list ?? []).map { Labels(kind: $0.kind, surface: surface, family: $0.family, config: $0.config) }
    }
    self.init(
      type: event.type.rawValue, labels: event.url.flatMap { LinkText($0).marker?.labels } ?? event.labels,
      name: event.name, success: event.success, value: event.value, state: event.state?.rawValue,
      installed: event.type == .snapshot
        ? entries(event.widgets, .widget) + entries(event.controls, .control) : nil)
  }
}
