import Foundation

@available(iOS 16.1, *)
@available(macOS, unavailable)
@available(macCatalyst, unavailable)
@available(tvOS, unavailable)
@available(watchOS, unavailable)
public protocol ActivityAttributes: Codable {
  associatedtype ContentState: Codable, Hashable
}

@available(iOS 16.1, *)
@available(macOS, unavailable)
@available(macCatalyst, unavailable)
@available(tvOS, unavailable)
@available(watchOS, unavailable)
public enum ActivityState: Sendable {
  case active, ended, dismissed
  @available(iOS 16.2, *) case stale
  @available(iOS 26.0, *) case pending
}

@available(iOS 16.2, *)
@available(macOS, unavailable)
@available(macCatalyst, unavailable)
@available(tvOS, unavailable)
@available(watchOS, unavailable)
public struct ActivityContent<State: Codable & Hashable> {
  public let state: State
}

/// Not Sendable, as Apple's sequences are not.
public struct Updates<Element>: AsyncSequence, AsyncIteratorProtocol {
  var elements: ArraySlice<Element>

  public func makeAsyncIterator() -> Self { self }
  public mutating func next() async -> Element? { elements.popFirst() }
}

@available(iOS 16.1, *)
@available(macOS, unavailable)
@available(macCatalyst, unavailable)
@available(tvOS, unavailable)
@available(watchOS, unavailable)
public class Activity<Attributes: ActivityAttributes> {
  public static var activities: [Activity] { running.compactMap { $0 as? Activity } }
  public static var activityUpdates: Updates<Activity> { Updates(elements: activities[...]) }

  @available(iOS 17.2, *)
  public static var pushToStartToken: Data? { startTokens["\(Attributes.self)"]?.first }

  @available(iOS 17.2, *)
  public static var pushToStartTokenUpdates: Updates<Data> {
    Updates(elements: startTokens["\(Attributes.self)", default: []].dropFirst())
  }

  public let id: String
  public let attributes: Attributes
  public let activityState: ActivityState
  public let activityStateUpdates: Updates<ActivityState>
  public let pushToken: Data?
  public let pushTokenUpdates: Updates<Data>

  @available(iOS 16.2, *)
  public var content: ActivityContent<Attributes.ContentState> { .init(state: contents[0]) }

  @available(iOS 16.2, *)
  public var contentUpdates: Updates<ActivityContent<Attributes.ContentState>> {
    Updates(elements: contents.map { .init(state: $0) }.dropFirst())
  }

  // For tests. Each list has the present value, then what its sequence gives.
  private let contents: [Attributes.ContentState]

  public init(
    _ attributes: Attributes, id: String, states: [ActivityState], contents: [Attributes.ContentState],
    tokens: [Data?] = [nil]
  ) {
    (self.attributes, self.id, self.contents) = (attributes, id, contents)
    activityState = states[0]
    activityStateUpdates = Updates(elements: states.dropFirst())
    pushToken = tokens[0]
    pushTokenUpdates = Updates(elements: tokens.dropFirst().compactMap { $0 }[...])
  }
}

// For tests.
nonisolated(unsafe) public var running: [AnyObject] = []
nonisolated(unsafe) public var startTokens: [String: [Data]] = [:]
