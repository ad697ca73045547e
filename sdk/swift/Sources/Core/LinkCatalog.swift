import Foundation

/// The known links: those last fetched, or until then those compiled into the app. Shipped arms come with them.
struct LinkCatalog: Sendable {
  private struct Fetched: Codable {
    /// Tokens fetched with another key may be another app's.
    var key: String?
    var etag: String?
    let links: [SignedLink]
    let shipped: [String: String]?
  }

  private static let file = "links.json"

  let generated: [SignedLink]
  let folder: Folder
  let server: Server
  private let decoded = Guarded<(data: Data?, fetched: Fetched?)>((nil, nil))

  var links: [SignedLink] { fetched?.links ?? generated }
  /// By the experiment's name.
  var shipped: [String: String] { fetched?.shipped ?? [:] }

  /// Tells whether the links or the shipped arms changed.
  func refresh() async -> Bool {
    let before = (links, shipped)
    guard let answer = try? await server.get("sdk/links", etag: fetched?.etag), answer.status == 200,
      let fresh = answer.json(Fetched.self)
    else { return false }
    try? folder.save(
      Fetched(key: server.key, etag: answer.etag, links: fresh.links, shipped: fresh.shipped), as: Self.file)
    return (links, shipped) != before
  }

  /// Read each time, since the app fetches while the extension runs, but decoded only after a change.
  private var fetched: Fetched? {
    let data = try? folder.read(Self.file)
    return decoded.update { last in
      if last.data != data {
        last = (data, data.flatMap { try? JSONDecoder().decode(Fetched.self, from: $0) })
      }
      return last.fetched?.key == server.key ? last.fetched : nil
    }
  }
}
