import Foundation

public protocol ActivityAttributes: Codable {
  associatedtype ContentState: Codable, Hashable
}

public enum ActivityState: Sendable { case pending, active, stale, ended, dismissed }

public struct ActivityContent<State: Codable & Hashable> {
  public let state: State
}

/// Not Sendable, as Apple's sequences are not.
public struct Updates<Element>: AsyncSequence, AsyncIteratorProtocol {
  var elements: ArraySlice<Element>

  public func makeAsyncIterator() -> Self { self }
  public mutating func next() async -> Element? { elements.popFirst() }
}

public class Activity<Attributes: ActivityAttributes> {
  public typealias Content = ActivityContent<Attributes.ContentState>

  public static var activities: [Activity] { running.compactMap { $0 as? Activity } }
  public static var activityUpdates: Updates<Activity> { Updates(elements: activities[...]) }
  public static var pushToStartToken: Data? { startTokens["\(Attributes.self)"]?.first }
  public static var pushToStartTokenUpdates: Updates<Data> {
    Updates(elements: startTokens["\(Attributes.self)", default: []].dropFirst())
  }

  public let id: String
  public let activityState: ActivityState
  public let activityStateUpdates: Updates<ActivityState>
  public let content: Content
  public let contentUpdates: Updates<Content>
  public let pushToken: Data?
  public let pushTokenUpdates: Updates<Data>

  // For tests. Each list has the present value, then what its sequence gives.
  public init(
    id: String, states: [ActivityState], contents: [Attributes.ContentState], tokens: [Data?] = [nil]
  ) {
    self.id = id
    activityState = states[0]
    activityStateUpdates = Updates(elements: states.dropFirst())
    content = Content(state: contents[0])
    contentUpdates = Updates(elements: contents.map { Content(state: $0) }.dropFirst())
    pushToken = tokens[0]
    pushTokenUpdates = Updates(elements: tokens.dropFirst().compactMap { $0 }[...])
  }
}

// For tests.
nonisolated(unsafe) public var running: [AnyObject] = []
nonisolated(unsafe) public var startTokens: [String: [Data]] = [:]
