import ActivityKit
import SwiftUI

// It came with iOS 16.1, but Apple has not marked it.
// swift-format-ignore: AlwaysUseLowerCamelCase
public let NSUserActivityTypeLiveActivity = "NSUserActivityTypeLiveActivity"

@available(iOS 16.1, *)
@available(macOS, unavailable)
@available(macCatalyst, unavailable)
@available(tvOS, unavailable)
@available(watchOS, unavailable)
public struct ActivityViewContext<Attributes: ActivityAttributes> {
  public let activityID: String
  public let state: Attributes.ContentState

  // For tests.
  public init(activityID: String, state: Attributes.ContentState) {
    (self.activityID, self.state) = (activityID, state)
  }
}

@available(iOS 16.1, *)
@available(macOS, unavailable)
@available(macCatalyst, unavailable)
@available(tvOS, unavailable)
@available(watchOS, unavailable)
public struct ActivityConfiguration<Attributes: ActivityAttributes>: WidgetConfiguration {
  public init<Content: View>(
    for type: Attributes.Type, @ViewBuilder content: @escaping (ActivityViewContext<Attributes>) -> Content,
    dynamicIsland: @escaping (ActivityViewContext<Attributes>) -> DynamicIsland
  ) {}
}

@available(iOS 16.1, *)
@available(macOS, unavailable)
@available(macCatalyst, unavailable)
@available(tvOS, unavailable)
@available(watchOS, unavailable)
public struct DynamicIslandExpandedRegion<Content: View> {
  public enum Position { case bottom }

  public init(_ position: Position, @ViewBuilder content: () -> Content) {}
}

@available(iOS 16.1, *)
@available(macOS, unavailable)
@available(macCatalyst, unavailable)
@available(tvOS, unavailable)
@available(watchOS, unavailable)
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
