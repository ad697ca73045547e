import Foundation

@available(iOS 13.0, macOS 10.15, tvOS 13.0, watchOS 6.0, *)
public protocol EnvironmentKey {
  associatedtype Value
  static var defaultValue: Value { get }
}

@available(iOS 13.0, macOS 10.15, tvOS 13.0, watchOS 6.0, *)
public struct EnvironmentValues {
  private var values: [ObjectIdentifier: Any] = [:]

  public subscript<Key: EnvironmentKey>(key: Key.Type) -> Key.Value {
    get { values[ObjectIdentifier(key)] as? Key.Value ?? Key.defaultValue }
    set { values[ObjectIdentifier(key)] = newValue }
  }

  /// Those of the view whose body is being read.
  nonisolated(unsafe) fileprivate static var current = EnvironmentValues()
}

@available(iOS 13.0, macOS 10.15, tvOS 13.0, watchOS 6.0, *)
@propertyWrapper public struct Environment<Value> {
  private let keyPath: KeyPath<EnvironmentValues, Value>

  public var wrappedValue: Value { EnvironmentValues.current[keyPath: keyPath] }

  public init(_ keyPath: KeyPath<EnvironmentValues, Value>) { self.keyPath = keyPath }
}

@available(iOS 13.0, macOS 10.15, tvOS 13.0, watchOS 6.0, *)
extension View {
  public func environment<Value>(_ keyPath: WritableKeyPath<EnvironmentValues, Value>, _ value: Value)
    -> some View
  {
    Changed(content: self) { $0[keyPath: keyPath] = value }
  }
}

private struct Changed<Content: View>: Primitive, Tappable {
  let content: Content
  let change: (inout EnvironmentValues) -> Void

  var url: URL? {
    let outer = EnvironmentValues.current
    defer { EnvironmentValues.current = outer }
    change(&EnvironmentValues.current)
    return tappedURL(of: content)
  }
}

// For tests.
@MainActor public protocol Tappable {
  var url: URL? { get }
}

/// The URL that a tap on the view would open.
@MainActor public func tappedURL(of view: some View) -> URL? {
  if let tappable = view as? any Tappable { return tappable.url }
  return tappedURL(of: view.body)
}
