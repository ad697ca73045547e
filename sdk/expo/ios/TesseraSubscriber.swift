import ExpoModulesCore
import Tessera
import UIKit

/// Records taps, and claims none, so that the app routes them as before. Expo passes a scene's links on to it too.
public final class TesseraSubscriber: ExpoAppDelegateSubscriber {
  public func application(
    _ application: UIApplication,
    didFinishLaunchingWithOptions launchOptions: [UIApplication.LaunchOptionsKey: Any]?
  ) -> Bool {
    _ = Launch.settings
    return true
  }

  public func application(
    _ app: UIApplication, open url: URL, options: [UIApplication.OpenURLOptionsKey: Any]
  ) -> Bool {
    Tessera.handle(url)
    return false
  }

  public func application(
    _ application: UIApplication, continue userActivity: NSUserActivity,
    restorationHandler: @escaping ([UIUserActivityRestoring]?) -> Void
  ) -> Bool {
    Tessera.handle(userActivity)
    // Expo restores nothing until each subscriber has answered.
    restorationHandler(nil)
    return false
  }
}
