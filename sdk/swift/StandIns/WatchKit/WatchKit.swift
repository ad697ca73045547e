@_exported import DarwinFoundation

@available(watchOS 7.0, *)
@MainActor public final class WKApplication {
  public static let didBecomeActiveNotification = Notification.Name("didBecomeActive")
  public static let didEnterBackgroundNotification = Notification.Name("didEnterBackground")
}
