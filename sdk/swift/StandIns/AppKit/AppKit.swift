@_exported import DarwinFoundation

@MainActor public final class NSApplication {
  public nonisolated static let didBecomeActiveNotification = Notification.Name("didBecomeActive")
  public nonisolated static let didResignActiveNotification = Notification.Name("didResignActive")
}
