#if os(iOS) || STAND_INS
  import Foundation
  import UIKit
  import WidgetKit

  extension Tessera {
    /// For a scene's cold start: `scene(_:willConnectTo:options:)`.
    @MainActor @discardableResult
    public static func handle(_ options: UIScene.ConnectionOptions) -> (url: URL?, labels: Labels?) {
      let opened = [handle(options.urlContexts)] + options.userActivities.map { handle($0) }
      return opened.first { $0.url != nil || $0.labels != nil } ?? (nil, nil)
    }

    /// For a running scene: `scene(_:openURLContexts:)`.
    @MainActor @discardableResult
    public static func handle(_ contexts: Set<UIOpenURLContext>) -> (url: URL?, labels: Labels?) {
      let opened = contexts.map { handle($0.url) }.first
      return (opened?.url, opened?.labels)
    }

    /// For a universal link, and for a widget or Live Activity that has no URL, whose tap is unsigned.
    @discardableResult
    public static func handle(_ activity: NSUserActivity) -> (url: URL?, labels: Labels?) {
      if let opened = activity.webpageURL.map({ handle($0) }) { return (opened.url, opened.labels) }
      guard let labels = labels(of: activity) else { return (nil, nil) }
      client.recordTap(labels: labels)
      return (nil, labels)
    }

    private static func labels(of activity: NSUserActivity) -> Labels? {
      let info = activity.userInfo ?? [:]
      let kind = info[WidgetCenter.UserInfoKey.kind] as? String
      // Apple's constants for these two came with iOS 16.1 but carry no availability mark. They would link
      // strongly, even under `#available`, and the app would not launch on an earlier system.
      if activity.activityType == "NSUserActivityTypeLiveActivity" {
        let id = info["WGWidgetUserInfoKeyActivityID"] as? String
        let observed = id.flatMap { client.setup?.activities.kind(of: $0) }
        return Labels(kind: observed ?? kind ?? "LiveActivity", surface: .liveActivity, activityId: id)
      }
      // Apple does not say of which type this value is.
      let value = info[WidgetCenter.UserInfoKey.family]
      let family = value as? WidgetFamily ?? (value as? Int).flatMap { WidgetFamily(rawValue: $0) }
      return kind.map { Labels(kind: $0, family: family?.label ?? value as? String) }
    }
  }
#endif
