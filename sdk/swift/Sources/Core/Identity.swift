import Foundation

protocol Defaults: Sendable {
  subscript(key: String) -> String? { get nonmutating set }
}

struct GroupDefaults: Defaults {
  let appGroup: String

  subscript(key: String) -> String? {
    get { UserDefaults(suiteName: appGroup)?.string(forKey: key) }
    nonmutating set { UserDefaults(suiteName: appGroup)?.set(newValue, forKey: key) }
  }
}

/// The device's id and consent. They are in the App Group's defaults, where the JavaScript SDK finds them too.
///
/// Defaults cannot settle a race, and read as empty while locked. So a file backs the id.
struct Identity: Sendable {
  private static let file = "device-id"
  private static let idKey = "tessera.deviceId"
  private static let optOutKey = "tessera.optOut"

  let folder: Folder
  let defaults: any Defaults

  var isOptedOut: Bool {
    get { defaults[Self.optOutKey] == "1" }
    nonmutating set { defaults[Self.optOutKey] = newValue ? "1" : nil }
  }

  /// Throws while storage is unreadable: making an id then would split one device in two.
  func deviceId() throws -> String {
    if let id = defaults[Self.idKey], !id.isEmpty {
      if (try? storedId()) != id { try? store(id) }
      return id
    }
    let stored = try storedId()
    if stored?.isEmpty ?? true { try store(UUID().uuidString, replacing: stored != nil) }
    guard let id = try storedId() else { throw CocoaError(.fileReadUnknown) }
    defaults[Self.idKey] = id
    return id
  }

  func reset() {
    let id = UUID().uuidString
    defaults[Self.idKey] = id
    try? store(id)
  }

  private func storedId() throws -> String? {
    try folder.read(Self.file).map { String(decoding: $0, as: UTF8.self) }
  }

  private func store(_ id: String, replacing: Bool = true) throws {
    try folder.write(Data(id.utf8), as: Self.file, replacing: replacing)
  }
}
