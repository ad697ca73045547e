@available(iOS 14.0, macOS 11.0, watchOS 9.0, *)
@available(tvOS, unavailable)
@MainActor @preconcurrency public protocol WidgetConfiguration {}

@available(iOS 14.0, macOS 11.0, watchOS 9.0, *)
@available(tvOS, unavailable)
@MainActor @preconcurrency public protocol Widget {
  associatedtype Body: WidgetConfiguration
  var body: Body { get }
}

@available(iOS 18.0, macOS 26.0, watchOS 26.0, *)
@available(tvOS, unavailable)
@MainActor @preconcurrency public protocol ControlWidgetTemplate {}

@available(iOS 18.0, macOS 26.0, watchOS 26.0, *)
@available(tvOS, unavailable)
@MainActor @preconcurrency public protocol ControlWidgetConfiguration {}

@available(iOS 18.0, macOS 26.0, watchOS 26.0, *)
@available(tvOS, unavailable)
@MainActor @preconcurrency public protocol ControlWidget {
  associatedtype Body: ControlWidgetConfiguration
  var body: Body { get }
}

@available(iOS 14.0, macOS 11.0, watchOS 9.0, *)
@available(tvOS, unavailable)
@MainActor @preconcurrency public protocol WidgetBundle {
  associatedtype Body: Widget
  @WidgetBundleBuilder var body: Body { get }
  init()
}

@available(iOS 14.0, macOS 11.0, watchOS 9.0, *)
@available(tvOS, unavailable)
extension WidgetBundle {
  public static func main() {}
}

@available(iOS 14.0, macOS 11.0, watchOS 9.0, *)
@available(tvOS, unavailable)
@resultBuilder @MainActor public enum WidgetBundleBuilder {
  public struct Widgets: Widget, WidgetConfiguration {
    public var body: Self { self }
  }

  public static func buildExpression(_ widget: some Widget) -> Widgets { Widgets() }
  @available(iOS 18.0, macOS 26.0, watchOS 26.0, *)
  @available(tvOS, unavailable)
  public static func buildExpression(_ control: some ControlWidget) -> Widgets { Widgets() }
  public static func buildBlock(_ widgets: Widgets...) -> Widgets { Widgets() }
  public static func buildLimitedAvailability(_ widgets: Widgets) -> Widgets { widgets }
  public static func buildOptional(_ widgets: Widgets?) -> Widgets { Widgets() }
}
