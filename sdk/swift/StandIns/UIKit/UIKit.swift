@_exported import Foundation

@MainActor open class UIResponder: NSObject {}

public final class UIApplication: UIResponder {
  public struct OpenURLOptionsKey: Hashable {}

  public nonisolated static let didBecomeActiveNotification = Notification.Name("didBecomeActive")
  public nonisolated static let didEnterBackgroundNotification = Notification.Name("didEnterBackground")
}

public final class UIScene: UIResponder {
  @MainActor public final class ConnectionOptions: NSObject {
    public let urlContexts: Set<UIOpenURLContext>
    public let userActivities: Set<NSUserActivity>

    // For tests.
    public init(urlContexts: Set<UIOpenURLContext>, userActivities: Set<NSUserActivity>) {
      self.urlContexts = urlContexts
      self.userActivities = userActivities
    }
  }
}

@MainActor public final class UIOpenURLContext: NSObject {
  public let url: URL

  // For tests.
  public init(url: URL) { self.url = url }
}

@MainActor public final class UISceneSession {}
@MainActor public protocol UIApplicationDelegate {}
@MainActor public protocol UIWindowSceneDelegate {}

// The rest is Foundation's on Apple's platforms.

public final class NSUserActivity: NSObject {
  public let activityType: String
  public var userInfo: [AnyHashable: Any]?
  public var webpageURL: URL?

  public init(activityType: String) { self.activityType = activityType }
}

extension FileManager {
  /// A group exists if the temporary directory has a folder of its name.
  public func containerURL(forSecurityApplicationGroupIdentifier group: String) -> URL? {
    let url = temporaryDirectory.appendingPathComponent(group)
    return fileExists(atPath: url.path) ? url : nil
  }
}
