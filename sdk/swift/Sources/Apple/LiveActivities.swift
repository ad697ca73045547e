#if (os(iOS) && !targetEnvironment(macCatalyst)) || STAND_INS
  import ActivityKit
  import Foundation

  extension Tessera {
    private static let observedKinds = Guarded<Set<String>>([])
    private static let kindsWithTokens = Guarded<Set<String>>([])
    /// By the attributes type's name.
    fileprivate static let references = Guarded<[String: @Sendable (Any) -> String?]>([:])

    /// Records the life of every Live Activity of this type. Call it at the app's launch.
    ///
    /// - Parameters:
    ///   - type: The activities' attributes.
    ///   - pushTokens: Push tokens are reported only if this names their environment. A later call may add it.
    ///   - reference: Your own name for what an activity is about, such as an order's id. Pushes can be sent to it.
    @available(iOS 16.1, *)
    public static func observe<Attributes: ActivityAttributes & Sendable>(
      _ type: Attributes.Type, pushTokens: PushEnvironment? = nil,
      reference: (@Sendable (Attributes) -> String?)? = nil
    ) {
      let name = String(reflecting: type)
      let addsReference = references.update { known in
        guard let reference else { return false }
        return known.updateValue({ ($0 as? Attributes).flatMap(reference) }, forKey: name) == nil
      }
      let followsLife = observedKinds.update { $0.insert(name).inserted }
      let tokens = pushTokens != nil && kindsWithTokens.update { $0.insert(name).inserted } ? pushTokens : nil
      guard followsLife || tokens != nil || addsReference else { return }
      Task.detached {
        var followed = Set<String>()
        func follow(_ activity: Activity<Attributes>) {
          guard followed.insert(activity.id).inserted else { return }
          Follower(activity: activity, followsLife: followsLife, tokens: tokens).start()
        }
        Activity<Attributes>.activities.forEach(follow)
        for await activity in Activity<Attributes>.activityUpdates { follow(activity) }
      }
      if #available(iOS 17.2, *), let tokens {
        Task.detached { await followStartToken(of: Attributes.self, in: tokens) }
      }
    }

    @available(iOS 17.2, *)
    private static func followStartToken<Attributes: ActivityAttributes & Sendable>(
      of type: Attributes.Type, in environment: PushEnvironment
    ) async {
      @Sendable func report(_ data: Data?) {
        guard let token = PushToken(data, environment) else { return }
        client.recordStartToken(token, kind: String(describing: Attributes.self))
      }
      // The sequence can stay silent on iOS 26.
      client.onEachVisit { report(Activity<Attributes>.pushToStartToken) }
      report(Activity<Attributes>.pushToStartToken)
      for await data in Activity<Attributes>.pushToStartTokenUpdates { report(data) }
    }
  }

  /// Unchecked, because `Activity` is not declared Sendable. It is only read here.
  @available(iOS 16.1, *)
  private struct Follower<Attributes: ActivityAttributes & Sendable>: @unchecked Sendable {
    let activity: Activity<Attributes>
    let followsLife: Bool
    /// Nil unless the app asked for tokens.
    let tokens: Tessera.PushEnvironment?

    func start() {
      // After a launch in the background, the sequences may never give the present state and token.
      record(activity.activityState, token: activity.pushToken)
      // A token that came while the activity was pending goes with its start.
      Task { for await state in activity.activityStateUpdates { record(state, token: activity.pushToken) } }
      if tokens != nil {
        Task { for await token in activity.pushTokenUpdates { record(activity.activityState, token: token) } }
      }
      if #available(iOS 16.2, *), followsLife { Task { await followContent() } }
    }

    @available(iOS 16.2, *)
    private func followContent() async {
      var last = activity.content.state
      for await content in activity.contentUpdates where content.state != last {
        last = content.state
        record(change: .updated)
      }
    }

    private func record(_ state: ActivityState, token: Data?) {
      switch state {
      case .active: record(change: .started, token: token)
      case .stale: record(change: .stale, token: token)
      case .ended: record(change: .ended)
      case .dismissed: record(change: .dismissed)
      // Naming `.pending` would need the iOS 26 SDK.
      default: if String(describing: state) == "pending" { record(change: .pending) }
      }
    }

    private func record(change: Activities.State, token: Data? = nil) {
      let reference = Tessera.references.value[String(reflecting: Attributes.self)]?(activity.attributes)
      Tessera.client.recordActivity(
        .init(
          state: change, id: activity.id, kind: String(describing: Attributes.self),
          token: PushToken(token, tokens), reference: reference))
    }
  }
#endif
