import Foundation

/// The value of `_tsr`: `<token>~<context>`, where either may be missing.
struct Marker {
  let value: String

  /// The token's labels, over those of the context.
  var labels: Labels {
    // Some routers escape the `~` on the way.
    let (token, context) = String(decoding: value.fullyDecoded, as: UTF8.self).cut(at: "~")
    let claims = Self.json(token.pieces(between: ".").dropFirst().first)
    let merged = Self.json(context).merging(claims) { given, signed -> Any in
      guard let given = given as? [String: Any], let signed = signed as? [String: Any] else { return signed }
      return given.merging(signed) { $1 }
    }
    return Labels(json: merged)
  }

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
