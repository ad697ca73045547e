import Foundation

/// One file an event, named `<time>_<type>_<id>.json`, so that the names alone say what to drop.
struct EventQueue: Sendable {
  struct Entry: Codable, Sendable {
    var device: Device
    var event: Event
    /// By the `SteadyClock`. Release 0.1.0 wrote none.
    var steadyAt: Milliseconds?

    var time: Milliseconds { steadyAt ?? event.at }
    var name: String { "\(time)_\(event.type.rawValue)_\(event.id).json" }
  }

  static let capacity = 1000

  let folder: Folder

  /// Oldest first.
  var names: [String] { folder.names.filter { $0.hasSuffix(".json") }.sorted() }

  func add(_ entry: Entry) throws {
    try folder.save(entry, as: entry.name)
    guard folder.names.count > Self.capacity else { return }
    let names = names
    let expendableFirst = names.filter(Self.isRefresh) + names.filter { !Self.isRefresh($0) }
    expendableFirst.dropLast(Self.capacity).forEach(folder.remove)
  }

  /// A damaged file is deleted. One that cannot be read just now stays.
  func entry(named name: String) throws -> Entry? {
    let entry = try folder.read(name).flatMap { try? JSONDecoder().decode(Entry.self, from: $0) }
    if entry == nil { folder.remove(name) }
    return entry
  }

  func remove(_ entries: [Entry]) { entries.map(\.name).forEach(folder.remove) }

  func removeAll() { folder.names.forEach(folder.remove) }

  /// Deletes what a process left behind when it died while writing.
  func removeDrafts(before time: Milliseconds) {
    folder.names.filter { $0.hasSuffix(Folder.draftSuffix) && $0 < String(time) }.forEach(folder.remove)
  }

  private static func isRefresh(_ name: String) -> Bool {
    name.cut(at: "_").after?.hasPrefix("refresh") == true
  }
}
