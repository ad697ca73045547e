import Foundation

/// Stands for the app's own routing.
@MainActor enum Router {
  static func open(_ url: URL) { print("Open \(url)") }
  static func resume(_ activity: NSUserActivity) { print("Resume \(activity.activityType)") }
}
