/// Any JSON, for the fields of an event that another SDK recorded.
enum JSONValue: Codable, Sendable {
  case null
  case bool(Bool)
  case integer(Int64)
  case number(Double)
  case text(String)
  case list([JSONValue])
  case object([String: JSONValue])

  /// A number counts as text, as it does in a label.
  var text: String? {
    switch self {
    case .text(let text): text
    case .integer(let number): "\(number)"
    case .number(let number): "\(number)"
    default: nil
    }
  }

  init(from decoder: any Decoder) throws {
    let value = try decoder.singleValueContainer()
    self =
      try (value.decodeNil() ? .null : nil) ?? (try? .bool(value.decode(Bool.self)))
      ?? (try? .integer(value.decode(Int64.self))) ?? Self.other(in: value)
  }

  func encode(to encoder: any Encoder) throws {
    var container = encoder.singleValueContainer()
    switch self {
    case .null: try container.encodeNil()
    case .bool(let value): try container.encode(value)
    case .integer(let value): try container.encode(value)
    case .number(let value): try container.encode(value)
    case .text(let value): try container.encode(value)
    case .list(let value): try container.encode(value)
    case .object(let value): try container.encode(value)
    }
  }

  private static func other(in value: any SingleValueDecodingContainer) throws -> JSONValue {
    if let number = try? value.decode(Double.self) { return .number(number) }
    if let text = try? value.decode(String.self) { return .text(text) }
    if let list = try? value.decode([JSONValue].self) { return .list(list) }
    return .object(try value.decode([String: JSONValue].self))
  }
}
