@_exported import DarwinFoundation

@MainActor open class UIResponder: NSObject {}

public final class UIApplication: UIResponder {
  public struct OpenURLOptionsKey: Hashable {}

  public nonisolated static let didBecomeActiveNotification = Notification.Name("didBecomeActive")
  public nonisolated static let didEnterBackgroundNotification = Notification.Name("didEnterBackground")
}

@available(iOS 13.0, *)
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

@available(iOS 13.0, *)
@MainActor public final class UIOpenURLContext: NSObject {
  public let url: URL

  // For tests.
  public init(url: URL) { self.url = url }
}

@available(iOS 13.0, *)
@MainActor public final class UISceneSession {}
@MainActor public protocol UIApplicationDelegate {}
@MainActor public protocol UIUserActivityRestoring {}
@available(iOS 13.0, *)
@MainActor public protocol UIWindowSceneDelegate {}
