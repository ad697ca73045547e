#if (os(iOS) && !targetEnvironment(macCatalyst)) || STAND_INS
  import ActivityKit
  import SwiftUI
  import WidgetKit

  extension Tessera {
    private static let observedKinds = Guarded<Set<String>>([])

    /// Records the life of every Live Activity of this type. Call it at the app's launch.
    @available(iOS 16.1, *)
    public static func observe<Attributes: ActivityAttributes & Sendable>(_ type: Attributes.Type) {
      guard observedKinds.update({ $0.insert(String(reflecting: type)).inserted }) else { return }
      Task.detached {
        var followed = Set<String>()
        func follow(_ activity: Activity<Attributes>) {
          if followed.insert(activity.id).inserted { Follower(activity: activity).start() }
        }
        Activity<Attributes>.activities.forEach(follow)
        for await activity in Activity<Attributes>.activityUpdates { follow(activity) }
      }
    }
  }

  /// Unchecked, because `Activity` is not declared Sendable. It is only read here.
  @available(iOS 16.1, *)
  private struct Follower<Attributes: ActivityAttributes & Sendable>: @unchecked Sendable {
    let activity: Activity<Attributes>

    func start() {
      // After a launch in the background, the sequence may never give the present state.
      record(activity.activityState)
      Task { for await state in activity.activityStateUpdates { record(state) } }
      if #available(iOS 16.2, *) { Task { await followContent() } }
    }

    @available(iOS 16.2, *)
    private func followContent() async {
      var last = activity.content.state
      for await content in activity.contentUpdates where content.state != last {
        last = content.state
        record(change: .updated)
      }
    }

    private func record(_ state: ActivityState) {
      switch state {
      case .active: record(change: .started)
      case .stale: record(change: .stale)
      case .ended: record(change: .ended)
      case .dismissed: record(change: .dismissed)
      // Naming `.pending` would need the iOS 26 SDK.
      default: if String(describing: state) == "pending" { record(change: .pending) }
      }
    }

    private func record(change: Activities.State) {
      Tessera.client.recordActivity(change, id: activity.id, kind: String(describing: Attributes.self))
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
