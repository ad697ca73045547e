import AppIntents
import SwiftUI

@available(iOS 18.0, macOS 26.0, watchOS 26.0, *)
@available(tvOS, unavailable)
public struct ControlInfo {
  public let kind: String

  public func configurationIntent<Intent: ControlConfigurationIntent>(of type: Intent.Type) -> Intent? { nil }

  // For tests.
  public init(kind: String) { self.kind = kind }
}

@available(*, unavailable)
extension ControlInfo: Sendable {}

@available(iOS 18.0, macOS 26.0, watchOS 26.0, *)
@available(tvOS, unavailable)
public final class ControlCenter {
  nonisolated(unsafe) public static let shared = ControlCenter()

  public func currentControls() async throws -> [ControlInfo] {
    guard let controls else { throw CancellationError() }
    return controls
  }

  // For tests. Reading fails while the list is nil.
  public var controls: [ControlInfo]?
}

@available(iOS 18.0, macOS 26.0, watchOS 26.0, *)
@available(tvOS, unavailable)
public struct StaticControlConfiguration<Content: ControlWidgetTemplate>: ControlWidgetConfiguration {
  public init(kind: String, content: @escaping () -> Content) {}
}

@available(iOS 18.0, macOS 26.0, watchOS 26.0, *)
@available(tvOS, unavailable)
public struct ControlWidgetButton<Label: View, Action: AppIntent>: ControlWidgetTemplate {
  public init(action: Action, @ViewBuilder label: @escaping () -> Label) {}
}
