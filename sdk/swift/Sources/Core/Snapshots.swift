/// Remembers the last snapshot, so that another is sent only after a change or a day.
struct Snapshots: Sendable {
  private struct Sent: Codable {
    let deviceId: String
    let at: Milliseconds
    let lists: [Set<Installed>?]
  }

  private static let file = "snapshot.json"

  let folder: Folder

  /// A list that could not be read is nil, and stays out of the event: an empty one would mean "all removed".
  func event(widgets: [Installed]?, controls: [Installed]?, deviceId: String, at now: Milliseconds) -> Event?
  {
    if widgets == nil, controls == nil { return nil }
    let lists = [widgets, controls].map { $0.map { Set($0) } }
    if let last = folder.load(Sent.self, from: Self.file), last.deviceId == deviceId, last.lists == lists,
      (0 ..< .day).contains(now - last.at)
    {
      return nil
    }
    try? folder.save(Sent(deviceId: deviceId, at: now, lists: lists), as: Self.file)
    return Event(type: .snapshot, widgets: widgets, controls: controls)
  }

  func forget() { folder.remove(Self.file) }
}
