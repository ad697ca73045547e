import Foundation

/// Files that several processes share without a lock: each appears whole or not at all.
struct Folder: Sendable {
  static let draftSuffix = ".draft"

  let url: URL

  func subfolder(_ name: String) -> Folder { Folder(url: file(name)) }

  var names: [String] { (try? FileManager.default.contentsOfDirectory(atPath: url.path)) ?? [] }

  func create() throws { try FileManager.default.createDirectory(at: url, withIntermediateDirectories: true) }

  /// Nil if the file is absent. Throws if it cannot be read, as before the first unlock.
  func read(_ name: String) throws -> Data? {
    do { return try Data(contentsOf: file(name)) } catch CocoaError.fileReadNoSuchFile { return nil }
  }

  /// Without `replacing`, the first of several writers wins.
  func write(_ data: Data, as name: String, replacing: Bool = true) throws {
    let draft = "\(name).\(UUID())\(Self.draftSuffix)"
    defer { remove(draft) }
    try create()
    // Whatever the app's default class, a widget must be able to record on a locked phone.
    try data.write(to: file(draft), options: .completeFileProtectionUntilFirstUserAuthentication)
    let (from, to) = (file(draft).path, file(name).path)
    guard (replacing ? rename(from, to) : link(from, to)) == 0 || errno == EEXIST else {
      throw CocoaError(.fileWriteUnknown)
    }
  }

  /// Tells whether it worked. Of several processes that move one file, only one succeeds.
  func move(_ name: String, to newName: String) -> Bool { rename(file(name).path, file(newName).path) == 0 }

  func remove(_ name: String) { unlink(file(name).path) }

  func load<Value: Decodable>(_ type: Value.Type, from name: String) -> Value? {
    try? read(name).map { try JSONDecoder().decode(type, from: $0) }
  }

  func save(_ value: some Encodable, as name: String) throws {
    try write(JSONEncoder().encode(value), as: name)
  }

  private func file(_ name: String) -> URL { url.appendingPathComponent(name, isDirectory: false) }
}
