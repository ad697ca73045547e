/// Remembers each Live Activity's last state and token, since every launch sees the running ones again.
struct Activities: Sendable {
  enum State: String, Codable {
    case pending, started, updated, stale, ended, dismissed

    var isRunning: Bool { self == .started || self == .updated || self == .stale }
  }

  struct Change: Sendable {
    let state: State
    let id: String
    let kind: String
    var token: PushToken?
    var reference: String?
  }

  private struct Seen: Codable {
    let kind: String
    let state: State
    let token: PushToken?
    let reference: String?
    let at: Milliseconds
  }

  private static let file = "activities.json"

  let folder: Folder
  private let turn = Guarded(())

  private var seen: [String: Seen] { folder.load([String: Seen].self, from: Self.file) ?? [:] }

  func kind(of id: String) -> String? { seen[id]?.kind }

  /// Nil unless the state is news, or the token or reference of a running activity is.
  func event(for change: Change, at now: Milliseconds) -> Event? {
    turn.update { _ in
      // No activity outlives 12 hours.
      var seen = seen.filter { now - $0.value.at < .day }
      let last = seen[change.id]
      let isNews = Self.isNews(change.state, after: last?.state)
      let present = isNews ? change.state : last?.state ?? change.state
      let newToken = present.isRunning && change.token != last?.token ? change.token : nil
      let reference = change.reference ?? last?.reference
      guard isNews || newToken != nil || (present.isRunning && reference != last?.reference) else {
        return nil
      }
      seen[change.id] = Seen(
        kind: change.kind, state: present, token: newToken ?? last?.token, reference: reference, at: now)
      try? folder.save(seen, as: Self.file)
      return Event(
        type: .activity, labels: Labels(kind: change.kind, surface: .liveActivity, activityId: change.id),
        state: isNews ? change.state : .updated, reference: reference, pushToken: newToken?.hex,
        pushEnvironment: newToken?.environment)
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
