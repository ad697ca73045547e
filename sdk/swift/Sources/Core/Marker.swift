import Foundation

/// The value of `_tsr`: `<token>~<context>`, where either may be missing.
struct Marker {
  let value: String

  /// The destination that the token was issued for, if it has one that can be read.
  var destination: String? { claims["to"] as? String }

  /// The token's labels, over those of the context.
  var labels: Labels {
    let merged = Self.json(parts.after).merging(claims) { given, signed -> Any in
      guard let given = given as? [String: Any], let signed = signed as? [String: Any] else { return signed }
      return given.merging(signed) { $1 }
    }
    return Labels(json: merged)
  }

  /// Some routers escape the `~` on the way.
  private var parts: (before: String, after: String?) {
    String(decoding: value.fullyDecoded, as: UTF8.self).cut(at: "~")
  }

  private var claims: [String: Any] { Self.json(parts.before.pieces(between: ".").dropFirst().first) }

  private static func json(_ base64url: String?) -> [String: Any] {
    let text = (base64url ?? "").replacingOccurrences(of: "-", with: "+")
      .replacingOccurrences(of: "_", with: "/")
    let data = Data(base64Encoded: text + String(repeating: "=", count: -text.count & 3)) ?? Data()
    return (try? JSONSerialization.jsonObject(with: data)) as? [String: Any] ?? [:]
  }
}

extension Marker {
  init(token: String, context: String?) {
    let encoded = context.map {
      Data($0.utf8).base64EncodedString().replacingOccurrences(of: "+", with: "-")
        .replacingOccurrences(of: "/", with: "_").replacingOccurrences(of: "=", with: "")
    }
    value = encoded.map { "\(token)~\($0)" } ?? token
  }
}
