import Tessera
import UIKit

final class SceneDelegate: UIResponder, UIWindowSceneDelegate {
  func scene(_ scene: UIScene, willConnectTo session: UISceneSession, options: UIScene.ConnectionOptions) {
    self.scene(scene, openURLContexts: options.urlContexts)
    for activity in options.userActivities { self.scene(scene, continue: activity) }
  }

  func scene(_ scene: UIScene, openURLContexts contexts: Set<UIOpenURLContext>) {
    for context in contexts { Router.open(Tessera.handle(context.url).url) }
  }

  func scene(_ scene: UIScene, continue activity: NSUserActivity) {
    Router.resume(Tessera.handle(activity: activity))
  }
}

final class AppDelegate: UIResponder, UIApplicationDelegate {
  func application(_ app: UIApplication, open url: URL, options: [UIApplication.OpenURLOptionsKey: Any])
    -> Bool
  {
    Router.open(Tessera.handle(url).url)
    return true
  }

  func application(
    _ app: UIApplication, continue activity: NSUserActivity,
    restorationHandler: @escaping ([any UIUserActivityRestoring]?) -> Void
  ) -> Bool {
    Router.resume(Tessera.handle(activity: activity))
    return true
  }
}
