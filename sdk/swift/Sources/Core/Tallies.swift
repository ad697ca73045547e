import Foundation

/// Counts the refreshes that follow the day's first, so that they need no request of their own.
///
/// A tally is one file, with its count in its name. To add to it or to close it is to rename it, which happens
/// whole or not at all, and fails if another process was quicker. A closed tally never changes again.
struct Tallies: Sendable {
  /// A file's name. The file holds the entry of the tally's first refresh, which gives the id and the labels.
  private struct Tally {
    static let (open, closed) = ("open", "closed")

    let key: String
    let id: String
    var count: Int
    /// The last refresh, by the `SteadyClock` and by the wall clock.
    var time: Milliseconds
    var at: Milliseconds
    var state = Tally.open

    var name: String { "\(key)_\(id)_\(count)_\(time)_\(at)_\(state)" }
  }

  /// The most that the server takes in one event.
  static let limit = 10_000
  private static let attempts = 20

  let folder: Folder
  let queue: EventQueue
  let identity: Identity

  /// Queues the day's first refresh with these labels, and tallies any later one.
  func add(_ refresh: EventQueue.Entry, on day: Int) throws {
    var owned = refresh
    owned.device.id = try? identity.deviceId()
    let key = "\(day)+\(Self.hash(of: owned))"
    let marker = "\(key)_first"
    guard folder.names.contains(marker) else {
      try queue.add(refresh)
      // Without the marker, the next refresh is merely an event too.
      try? folder.write(Data(), as: marker)
      return
    }

    for _ in 0..<Self.attempts {
      guard let tally = all.first(where: { $0.key == key && $0.state == Tally.open && $0.count < Self.limit })
      else { break }
      var next = tally
      next.count += 1
      if refresh.time > tally.time { (next.time, next.at) = (refresh.time, refresh.event.at) }
      if folder.move(tally.name, to: next.name) { return }
    }
    let tally = Tally(key: key, id: "\(refresh.event.id)", count: 1, time: refresh.time, at: refresh.event.at)
    try folder.save(owned, as: tally.name)
  }

  /// Moves the tallies of other days to the queue, and forgets those days.
  func closeDays(otherThan today: Int) {
    let isOver = { (name: String) in !name.hasPrefix("\(today)+") }
    close { isOver($0.key) }
    folder.names.filter { isOver($0) && Self.tally(named: $0) == nil }.forEach(folder.remove)
  }

  /// Moves every tally to the queue.
  func closeAll() { close { _ in true } }

  func removeAll() { folder.names.forEach(folder.remove) }

  private var all: [Tally] { folder.names.compactMap(Self.tally) }

  /// It also finishes for a process that died while closing. Both would queue the very same event.
  private func close(where isDue: (Tally) -> Bool) {
    for tally in all {
      var closed = tally
      closed.state = Tally.closed
      if tally.state == Tally.closed || (isDue(tally) && folder.move(tally.name, to: closed.name)) {
        try? enqueue(closed)
      }
    }
  }

  /// A damaged file is deleted. One that cannot be read or queued just now stays.
  private func enqueue(_ tally: Tally) throws {
    let saved = try folder.read(tally.name).flatMap {
      try? JSONDecoder().decode(EventQueue.Entry.self, from: $0)
    }
    let deviceId = try identity.deviceId()
    // The JavaScript SDK can reset the device, but cannot reach these files.
    if var entry = saved, (entry.device.id ?? deviceId) == deviceId {
      entry.device.id = nil
      entry.event.count = tally.count
      entry.event.at = tally.at
      entry.steadyAt = tally.time
      try queue.add(entry)
    }
    folder.remove(tally.name)
  }

  private static func tally(named name: String) -> Tally? {
    let parts = name.pieces(between: "_")
    guard parts.count == 6, [Tally.open, Tally.closed].contains(parts[5]),
      let count = Int(parts[2]), let time = Milliseconds(parts[3]), let at = Milliseconds(parts[4])
    else { return nil }
    return Tally(key: parts[0], id: parts[1], count: count, time: time, at: at, state: parts[5])
  }

  /// 64-bit FNV-1a of all the labels. Swift's own hashes differ from process to process.
  private static func hash(of entry: EventQueue.Entry) -> UInt64 {
    let device = entry.device
    let parts: [String?] = [
      device.id, device.osVersion, device.appVersion, device.country, "\(device.debug)",
      entry.event.labels?.context,
    ]
    var hash: UInt64 = 0xcbf2_9ce4_8422_2325
    for byte in parts.map({ $0 ?? "" }).joined(separator: "\n").utf8 {
      hash = (hash ^ UInt64(byte)) &* 0x100_0000_01b3
    }
    return hash
  }
}
