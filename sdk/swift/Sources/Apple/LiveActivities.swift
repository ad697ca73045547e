#if (os(iOS) && !targetEnvironment(macCatalyst)) || STAND_INS
  import ActivityKit
  import Foundation
  import SwiftUI
  import WidgetKit

  extension Tessera {
    private static let observedKinds = Guarded<Set<String>>([])
    private static let kindsWithTokens = Guarded<Set<String>>([])

    /// Records the life of every Live Activity of this type. Call it at the app's launch.
    ///
    /// Push tokens are reported only if `pushTokens` names their environment. A later call may add it.
    @available(iOS 16.1, *)
    public static func observe<Attributes: ActivityAttributes & Sendable>(
      _ type: Attributes.Type, pushTokens: PushEnvironment? = nil
    ) {
      let name = String(reflecting: type)
      let followsLife = observedKinds.update { $0.insert(name).inserted }
      let tokens = pushTokens != nil && kindsWithTokens.update { $0.insert(name).inserted } ? pushTokens : nil
      guard followsLife || tokens != nil else { return }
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
      func report(_ data: Data?) {
        guard let token = PushToken(data, environment) else { return }
        client.recordStartToken(token, kind: String(describing: type))
      }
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
      Tessera.client.recordActivity(
        change, id: activity.id, kind: String(describing: Attributes.self), token: PushToken(token, tokens))
    }
  }

  @available(iOS 16.1, *)
  extension Tessera.Labels {
    /// The labels of a Live Activity. Its kind is the name of its attributes type.
    public init<Attributes>(
      activity: ActivityViewContext<Attributes>, region: String?, variant: String? = nil
    ) {
      self.init(
        kind: String(describing: Attributes.self), surface: .liveActivity, region: region, variant: variant,
        activityId: activity.activityID)
    }
  }

  @available(iOS 16.1, *)
  extension View {
    /// Use this in place of `widgetURL` on a Live Activity's Lock Screen view.
    public func tesseraURL<Attributes>(
      _ url: URL?, activity: ActivityViewContext<Attributes>, region: String = "lock_screen",
      variant: String? = nil
    ) -> some View {
      widgetURL(url.map { Tessera.link($0, Labels(activity: activity, region: region, variant: variant)) })
    }
  }

  @available(iOS 16.1, *)
  extension DynamicIsland {
    /// Use this in place of the island's `widgetURL`.
    public func tesseraURL<Attributes>(
      _ url: URL?, activity: ActivityViewContext<Attributes>, region: String = "island",
      variant: String? = nil
    ) -> DynamicIsland {
      widgetURL(url.map { Tessera.link($0, Labels(activity: activity, region: region, variant: variant)) })
    }
  }

  @available(iOS 16.1, *)
  extension TesseraLink {
    /// Use this in place of `Link` inside a Live Activity.
    public init<Attributes>(
      destination: URL, activity: ActivityViewContext<Attributes>, region: String, variant: String? = nil,
      @ViewBuilder label: () -> Label
    ) {
      let labels = Labels(activity: activity, region: region, variant: variant)
      self.init(destination: destination, labels: labels, label: label())
    }
  }
#endif
