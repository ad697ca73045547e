@_exported import UIKit

@MainActor @preconcurrency public protocol View {
  associatedtype Body: View
  @ViewBuilder var body: Body { get }
}

@resultBuilder public enum ViewBuilder {
  public static func buildBlock<Content: View>(_ content: Content) -> Content { content }
}

extension Never: View {
  public var body: Never { fatalError() }
}

/// A view that the system draws itself.
public protocol Primitive: View where Body == Never {}

extension Primitive {
  public var body: Never { fatalError() }
}

public struct Text: Primitive {
  public init(_ text: String) {}
}

public struct Link<Label: View>: Primitive, Tappable {
  public let url: URL?

  public init(destination: URL, @ViewBuilder label: () -> Label) { url = destination }
}

extension View {
  public func onOpenURL(perform action: @escaping (URL) -> Void) -> some View { self }

  public func onContinueUserActivity(_ type: String, perform action: @escaping (NSUserActivity) -> Void)
    -> some View
  { self }
}

public struct EnvironmentValues {}

@propertyWrapper public struct Environment<Value> {
  public let wrappedValue: Value

  public init(_ keyPath: KeyPath<EnvironmentValues, Value>) {
    wrappedValue = EnvironmentValues()[keyPath: keyPath]
  }
}

@MainActor @preconcurrency public protocol Scene {}

public struct WindowGroup<Content: View>: Scene {
  public init(@ViewBuilder content: () -> Content) {}
}

@MainActor @preconcurrency public protocol App {
  associatedtype Body: Scene
  var body: Body { get }
  init()
}

@MainActor @preconcurrency public protocol WidgetConfiguration {}

@MainActor @preconcurrency public protocol Widget {
  associatedtype Body: WidgetConfiguration
  var body: Body { get }
}

@MainActor @preconcurrency public protocol WidgetBundle {
  associatedtype Body: Widget
  var body: Body { get }
  init()
}

// For tests.
@MainActor public protocol Tappable {
  var url: URL? { get }
}
