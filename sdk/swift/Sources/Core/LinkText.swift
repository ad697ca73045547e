import Foundation

/// A URL as text. `URLComponents` would rewrite escapes, and a destination must keep its bytes.
struct LinkText {
  private static let parameter = "_tsr"

  private let base: String
  private let query: [String]
  private let fragment: String

  init(_ url: String) {
    let (head, fragment) = url.cut(at: "#")
    let (base, query) = head.cut(at: "?")
    self.base = base
    self.query = query?.pieces(between: "&") ?? []
    self.fragment = fragment.map { "#\($0)" } ?? ""
  }

  /// Percent-encodes spaces and all that is not printable ASCII, and nothing else.
  static func encoded(_ url: String) -> String {
    url.utf8.map { (0x21...0x7e).contains($0) ? String(Unicode.Scalar($0)) : String(format: "%%%02X", $0) }
      .joined()
  }

  var marker: Marker? {
    query.last(where: Self.isMarker).map { Marker(value: $0.cut(at: "=").after ?? "") }
  }

  var unmarked: String { joined(query.filter { !Self.isMarker($0) }) }

  func marked(with marker: Marker) -> String {
    joined(query.filter { !Self.isMarker($0) } + ["\(Self.parameter)=\(marker.value)"])
  }

  /// What the server is told. The rest of the query and the fragment may be personal.
  func reported(with marker: Marker) -> String { LinkText(base).marked(with: marker) }

  /// Keeps the first segments of the path, in such a way that the server's verdict stays the same.
  func shortened(to segments: Int) -> String {
    let (origin, path) = originAndPath
    let parts = path.pieces(between: "/")
    var short = origin + parts.prefix(max(segments, 0) + (parts[0].isEmpty ? 1 : 0)).joined(separator: "/")
    guard let marker else { return short }
    if let signed = marker.destination, LinkText(short).matches(signed) != matches(signed) {
      // The token names its destination anyway, so that gives nothing away.
      short =
        matches(signed)
        ? LinkText(signed.hasSuffix("*") ? String(signed.dropLast()) : signed).base : short + "/-"
    }
    return LinkText(short).marked(with: marker)
  }

  /// The parameters and the fragment, decoded.
  var details: [[UInt8]] {
    (query.filter { !Self.isMarker($0) } + [fragment]).filter { $0 != "" && $0 != "#" }.map(\.fullyDecoded)
  }

  /// The server's rule for whether a link's token is valid on this URL.
  func matches(_ destination: String) -> Bool {
    let isPrefix = destination.hasSuffix("*")
    let wanted = LinkText(isPrefix ? String(destination.dropLast()) : destination).place
    let slash = UInt8(ascii: "/")
    // A `*` in the query or fragment widens nothing, since neither is compared.
    if isPrefix, !destination.contains(where: "?#".contains) { return (place + [slash]).starts(with: wanted) }
    func bare(_ place: [UInt8]) -> ArraySlice<UInt8> { place.dropLast(place.last == slash ? 1 : 0) }
    return bare(place) == bare(wanted)
  }

  /// Scheme and host in lower case, then the decoded path.
  private var place: [UInt8] {
    let (origin, path) = originAndPath
    return Array(String(decoding: origin.fullyDecoded, as: UTF8.self).lowercased().utf8) + path.fullyDecoded
  }

  private var originAndPath: (String, String) {
    let (scheme, rest) = base.cut(at: ":")
    guard let rest else { return ("", base) }
    let host = rest.hasPrefix("//") ? "//" + String(rest.dropFirst(2)).cut(at: "/").before : ""
    return ("\(scheme):\(host)", String(rest.dropFirst(host.count)))
  }

  private func joined(_ query: [String]) -> String {
    base + (query.isEmpty ? "" : "?") + query.joined(separator: "&") + fragment
  }

  private static func isMarker(_ pair: String) -> Bool { pair.cut(at: "=").before == parameter }
}

extension String {
  // These work on bytes, since a combining mark would make one `Character` with the separator before it.
  func pieces(between separator: Unicode.Scalar, maxSplits: Int = .max) -> [String] {
    utf8.split(separator: UInt8(ascii: separator), maxSplits: maxSplits, omittingEmptySubsequences: false)
      .map { String(decoding: $0, as: UTF8.self) }
  }

  func cut(at separator: Unicode.Scalar) -> (before: String, after: String?) {
    let pieces = pieces(between: separator, maxSplits: 1)
    return (pieces[0], pieces.dropFirst().first)
  }

  /// Undoes any depth of percent-encoding, and leaves alone what is not a valid escape.
  var fullyDecoded: [UInt8] {
    func digit(_ byte: UInt8) -> Int? { Character(Unicode.Scalar(byte)).hexDigitValue }
    var bytes: [UInt8] = []
    for byte in utf8 {
      bytes.append(byte)
      // A decoded byte may complete another escape, so look again.
      while bytes.dropLast(2).last == UInt8(ascii: "%"),
        let high = digit(bytes[bytes.count - 2]), let low = digit(bytes[bytes.count - 1])
      {
        bytes.removeLast(3)
        bytes.append(UInt8(high * 16 + low))
      }
    }
    return bytes
  }
}
