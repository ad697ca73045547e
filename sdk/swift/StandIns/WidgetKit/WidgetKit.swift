import AppIntents
import SwiftUI

@available(iOS 14.0, macOS 11.0, watchOS 9.0, *)
@available(tvOS, unavailable)
public enum WidgetFamily: Int, Sendable {
  @available(watchOS, unavailable)
  case systemSmall, systemMedium, systemLarge

  @available(iOS 15.0, macOS 14.0, *)
  @available(watchOS, unavailable)
  case systemExtraLarge

  @available(iOS, unavailable)
  @available(macOS, unavailable)
  @available(watchOS, unavailable)
  case systemExtraLargePortrait

  @available(iOS, unavailable)
  @available(macOS, unavailable)
  case accessoryCorner

  @available(iOS 16.0, *)
  @available(macOS, unavailable)
  case accessoryCircular, accessoryRectangular, accessoryInline
}

@available(iOS 14.0, macOS 11.0, watchOS 9.0, *)
@available(tvOS, unavailable)
public struct WidgetInfo: @unchecked Sendable {
  public let kind: String
  public let family: WidgetFamily

  @available(iOS 17.0, macOS 14.0, watchOS 10.0, *)
  @available(tvOS, unavailable)
  public func widgetConfigurationIntent<Intent: WidgetConfigurationIntent>(of type: Intent.Type) -> Intent? {
    intent as? Intent
  }

  // For tests.
  private let intent: Any?

  public init(kind: String, family: WidgetFamily, intent: Any? = nil) {
    (self.kind, self.family, self.intent) = (kind, family, intent)
  }
}

@available(iOS 14.0, macOS 11.0, watchOS 9.0, *)
@available(tvOS, unavailable)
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

@available(iOS 14.0, macOS 11.0, watchOS 9.0, *)
@available(tvOS, unavailable)
extension EnvironmentValues {
  public var widgetFamily: WidgetFamily { WidgetFamily(rawValue: 1)! }
}

private struct WidgetURL: Primitive, Tappable {
  let url: URL?
}

@available(iOS 14.0, macOS 11.0, watchOS 9.0, *)
@available(tvOS, unavailable)
extension View {
  public func widgetURL(_ url: URL?) -> some View { WidgetURL(url: url) }
}
