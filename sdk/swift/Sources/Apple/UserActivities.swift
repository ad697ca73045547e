import Foundation

#if STAND_INS
  import DarwinFoundation
#endif
#if os(iOS) || os(macOS) || os(watchOS) || STAND_INS
  import WidgetKit
#endif

extension Tessera {
  /// Records a tap if the activity is one, and gives it back for your own routing, without Tessera's parameter.
  ///
  /// Handoff, Spotlight and any other activity come back untouched.
  ///
  /// - Parameter config: For a widget without a URL, if `reportConfig` cannot read its configuration.
  @discardableResult
  public static func handle(activity: NSUserActivity, config: [String: String] = [:]) -> NSUserActivity {
    let opened = open(activity, config: config)
    if opened.labels != nil, let url = opened.url { activity.webpageURL = url }
    return activity
  }

  /// For a universal link, and for a widget or Live Activity that has no URL, whose tap is unsigned.
  @discardableResult
  public static func handle(_ activity: NSUserActivity) -> (url: URL?, labels: Labels?) {
    open(activity, config: [:])
  }

  private static func open(_ activity: NSUserActivity, config: [String: String]) -> (
    url: URL?, labels: Labels?
  ) {
    if let opened = activity.webpageURL.map({ handle($0) }) { return (opened.url, opened.labels) }
    guard var labels = labels(of: activity) else { return (nil, nil) }
    labels.config.merge(config) { $1 }
    client.recordTap(labels: labels)
    return (nil, labels)
  }

  private static func labels(of activity: NSUserActivity) -> Labels? {
    #if os(iOS) || os(macOS) || os(watchOS) || STAND_INS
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
      return kind.map {
        Labels(kind: $0, family: family?.label ?? value as? String, config: WidgetConfig.of(activity))
      }
    #else
      return nil
    #endif
  }
}
