@_exported import DarwinFoundation

@available(iOS 16.0, macOS 13.0, watchOS 9.0, tvOS 16.0, *)
public struct LocalizedStringResource: ExpressibleByStringLiteral, Sendable {
  public init(stringLiteral value: String) {}
}

@available(iOS 16.0, macOS 13.0, watchOS 9.0, tvOS 16.0, *)
public protocol AppIntent: Sendable {
  associatedtype PerformResult: IntentResult
  static var title: LocalizedStringResource { get }
  init()
  func perform() async throws -> PerformResult
}

@available(iOS 18.0, macOS 15.0, watchOS 11.0, tvOS 18.0, *)
public protocol SetValueIntent: AppIntent {
  associatedtype ValueType
  var value: ValueType { get set }
}

@available(iOS 17.0, macOS 14.0, watchOS 10.0, *)
@available(tvOS, unavailable)
public protocol WidgetConfigurationIntent: AppIntent {}

@available(iOS 17.0, macOS 14.0, watchOS 10.0, *)
@available(tvOS, unavailable)
extension WidgetConfigurationIntent {
  public func perform() async throws -> IntentResultContainer { fatalError() }
}

@available(iOS 18.0, macOS 26.0, watchOS 26.0, *)
@available(tvOS, unavailable)
public protocol ControlConfigurationIntent: AppIntent {}

@available(iOS 18.0, macOS 26.0, watchOS 26.0, *)
@available(tvOS, unavailable)
extension ControlConfigurationIntent {
  public func perform() async throws -> IntentResultContainer { fatalError() }
}

@available(iOS 16.0, macOS 13.0, watchOS 9.0, tvOS 16.0, *)
public protocol IntentResult: Sendable {}

@available(iOS 16.0, macOS 13.0, watchOS 9.0, tvOS 16.0, *)
public protocol OpensIntent: IntentResult {}

@available(iOS 16.0, macOS 13.0, watchOS 9.0, tvOS 16.0, *)
public struct IntentResultContainer: OpensIntent {}

@available(iOS 16.0, macOS 13.0, watchOS 9.0, tvOS 16.0, *)
extension IntentResult where Self == IntentResultContainer {
  public static func result() -> Self { Self() }

  @available(iOS 18.0, macOS 15.0, watchOS 11.0, tvOS 18.0, *)
  public static func result(opensIntent: OpenURLIntent) -> Self { Self() }
}

@available(iOS 18.0, macOS 15.0, watchOS 11.0, tvOS 18.0, *)
public struct OpenURLIntent {
  public init(_ url: URL) {}
}

@available(iOS 16.0, macOS 13.0, watchOS 9.0, tvOS 16.0, *)
@propertyWrapper public final class Parameter<Value>: @unchecked Sendable {
  private var value: Value?

  public var wrappedValue: Value {
    get { value! }
    set { value = newValue }
  }

  public init(title: LocalizedStringResource, default: Value? = nil) { value = `default` }
}

@available(iOS 17.0, macOS 14.0, watchOS 10.0, *)
@available(tvOS, unavailable)
extension NSUserActivity {
  public func widgetConfigurationIntent<Intent: WidgetConfigurationIntent>(of type: Intent.Type) -> Intent? {
    intent as? Intent
  }
}
