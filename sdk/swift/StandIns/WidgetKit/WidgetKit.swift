import ActivityKit
import AppIntents
import SwiftUI

public enum WidgetFamily: Int, Sendable {
  case systemSmall, systemMedium, systemLarge, systemExtraLarge, systemExtraLargePortrait
  case accessoryCircular, accessoryRectangular, accessoryInline
}

public struct WidgetInfo: Sendable {
  public let kind: String
  public let family: WidgetFamily

  public func widgetConfigurationIntent<Intent: WidgetConfigurationIntent>(of type: Intent.Type) -> Intent? {
    nil
  }

  // For tests.
  public init(kind: String, family: WidgetFamily) { (self.kind, self.family) = (kind, family) }
}

public final class WidgetCenter {
  public struct UserInfoKey {
    public static let kind = "WGWidgetUserInfoKeyKind"
    public static let family = "WGWidgetUserInfoKeyFamily"
    public static let activityID = "WGWidgetUserInfoKeyActivityID"
  }

  nonisolated(unsafe) public static let shared = WidgetCenter()

  public func getCurrentConfigurations(
    _ completion: @escaping @Sendable (Result<[WidgetInfo], any Error>) -> Void
  ) {
    completion(widgets.map { .success($0) } ?? .failure(CancellationError()))
  }

  public func reloadAllTimelines() { reloads += 1 }

  // For tests. Reading fails while the list is nil.
  public var widgets: [WidgetInfo]?
  public var reloads = 0
}

public struct ControlInfo {
  public let kind: String

  public func configurationIntent<Intent: ControlConfigurationIntent>(of type: Intent.Type) -> Intent? { nil }

  // For tests.
  public init(kind: String) { self.kind = kind }
}

@available(*, unavailable)
extension ControlInfo: Sendable {}

public final class ControlCenter {
  nonisolated(unsafe) public static let shared = ControlCenter()

  public func currentControls() async throws -> [ControlInfo] {
    guard let controls else { throw CancellationError() }
    return controls
  }

  // For tests. Reading fails while the list is nil.
  public var controls: [ControlInfo]?
}

public struct TimelineProviderContext {
  public let family: WidgetFamily
  public let isPreview: Bool

  // For tests.
  public init(family: WidgetFamily, isPreview: Bool) { (self.family, self.isPreview) = (family, isPreview) }
}

extension EnvironmentValues {
  public var widgetFamily: WidgetFamily { .systemMedium }
}

private struct WidgetURL: Primitive, Tappable {
  let url: URL?
}

extension View {
  public func widgetURL(_ url: URL?) -> some View { WidgetURL(url: url) }
}

// swift-format-ignore: AlwaysUseLowerCamelCase
public let NSUserActivityTypeLiveActivity = "NSUserActivityTypeLiveActivity"

public struct ActivityViewContext<Attributes: ActivityAttributes> {
  public let activityID: String
  public let state: Attributes.ContentState

  // For tests.
  public init(activityID: String, state: Attributes.ContentState) {
    (self.activityID, self.state) = (activityID, state)
  }
}

public struct ActivityConfiguration<Attributes: ActivityAttributes>: WidgetConfiguration {
  public init<Content: View>(
    for type: Attributes.Type, @ViewBuilder content: @escaping (ActivityViewContext<Attributes>) -> Content,
    dynamicIsland: @escaping (ActivityViewContext<Attributes>) -> DynamicIsland
  ) {}
}

public struct DynamicIslandExpandedRegion<Content: View> {
  public enum Position { case bottom }

  public init(_ position: Position, @ViewBuilder content: () -> Content) {}
}

public struct DynamicIsland {
  public init(
    expanded: () -> DynamicIslandExpandedRegion<some View>, compactLeading: () -> some View,
    compactTrailing: () -> some View, minimal: () -> some View
  ) {}

  public func widgetURL(_ url: URL?) -> DynamicIsland { DynamicIsland(url: url) }

  // For tests.
  public private(set) var url: URL?
  public init(url: URL?) { self.url = url }
}
