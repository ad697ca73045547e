/// Remembers each Live Activity's last state and token, since every launch sees the running ones again.
struct Activities: Sendable {
  enum State: String, Codable {
    case pending, started, updated, stale, ended, dismissed

    var isRunning: Bool { self == .started || self == .updated || self == .stale }
  }

  private struct Seen: Codable {
    let kind: String
    let state: State
    let token: PushToken?
    let at: Milliseconds
  }

  private static let file = "activities.json"

  let folder: Folder
  private let turn = Guarded(())

  private var seen: [String: Seen] { folder.load([String: Seen].self, from: Self.file) ?? [:] }

  func kind(of id: String) -> String? { seen[id]?.kind }

  /// Nil unless the state is news, or the token of a running activity is.
  func event(for state: State, id: String, kind: String, token: PushToken?, at now: Milliseconds) -> Event? {
    turn.update { _ in
      // No activity outlives 12 hours.
      var seen = seen.filter { now - $0.value.at < .day }
      let last = seen[id]
      let isNews = Self.isNews(state, after: last?.state)
      let present = isNews ? state : last?.state ?? state
      let newToken = present.isRunning && token != last?.token ? token : nil
      guard isNews || newToken != nil else { return nil }
      seen[id] = Seen(kind: kind, state: present, token: newToken ?? last?.token, at: now)
      try? folder.save(seen, as: Self.file)
      return Event(
        type: .activity, labels: Labels(kind: kind, surface: .liveActivity, activityId: id),
        state: isNews ? state : .updated, pushToken: newToken?.hex, pushEnvironment: newToken?.environment)
    }
  }

  func forget() { folder.remove(Self.file) }

  private static func isNews(_ state: State, after last: State?) -> Bool {
    switch last {
    case nil: true
    case .pending: state != .pending && state != .updated
    case .started, .updated: state != .pending && state != .started
    case .stale: state != .pending && state != .started && state != .stale
    case .ended: state == .dismissed
    case .dismissed: false
    }
  }
}
