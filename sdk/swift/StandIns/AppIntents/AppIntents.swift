@_exported import Foundation

public struct LocalizedStringResource: ExpressibleByStringLiteral, Sendable {
  public init(stringLiteral value: String) {}
}

public protocol AppIntent: Sendable {
  associatedtype PerformResult: IntentResult
  static var title: LocalizedStringResource { get }
  init()
  func perform() async throws -> PerformResult
}

public protocol SetValueIntent: AppIntent {}
public protocol WidgetConfigurationIntent: Sendable {}
public protocol ControlConfigurationIntent: Sendable {}

public protocol IntentResult: Sendable {}
public protocol OpensIntent: IntentResult {}
public struct IntentResultContainer: OpensIntent {}

extension IntentResult where Self == IntentResultContainer {
  public static func result() -> Self { Self() }
  public static func result(opensIntent: OpenURLIntent) -> Self { Self() }
}

public struct OpenURLIntent {
  public init(_ url: URL) {}
}

@propertyWrapper public final class Parameter<Value>: Sendable {
  public var wrappedValue: Value {
    get { fatalError() }
    set {}
  }

  public init(title: LocalizedStringResource, default: Value? = nil) {}
}
