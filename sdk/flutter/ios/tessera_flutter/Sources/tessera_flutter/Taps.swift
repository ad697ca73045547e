import Flutter
import TesseraWidgets
import UIKit

/// Records taps for every engine, with scenes or without. It claims none, so other plugins still get them.
@MainActor
final class Taps: NSObject, @preconcurrency FlutterPlugin, @preconcurrency FlutterSceneLifeCycleDelegate {
  /// Flutter holds its delegates weakly.
  private static let shared = Taps()
  /// Of the taps that Dart has missed, only the last is worth routing.
  static let destinations = Relay(capacity: 1)

  private var last: (url: URL, at: Date)?
  private weak var launch: UIScene.ConnectionOptions?

  static func register(with registrar: FlutterPluginRegistrar) {
    registrar.addApplicationDelegate(shared)
    registrar.addSceneDelegate(shared)
  }

  func scene(_ scene: UIScene, willConnectTo session: UISceneSession, options: UIScene.ConnectionOptions?)
    -> Bool
  {
    // Flutter repeats a scene's options for an engine that joins it later.
    guard let options, options !== launch else { return false }
    launch = options
    return relay(Tessera.handle(options))
  }

  func scene(_ scene: UIScene, openURLContexts contexts: Set<UIOpenURLContext>) -> Bool {
    relay(Tessera.handle(contexts))
  }

  func scene(_ scene: UIScene, continue userActivity: NSUserActivity) -> Bool {
    relay(Tessera.handle(userActivity))
  }

  func application(_ app: UIApplication, open url: URL, options: [UIApplication.OpenURLOptionsKey: Any])
    -> Bool
  {
    let opened = Tessera.handle(url)
    return relay((opened.url, opened.labels))
  }

  func application(
    _ app: UIApplication, continue userActivity: NSUserActivity, restorationHandler: @escaping ([Any]) -> Void
  ) -> Bool {
    relay(Tessera.handle(userActivity))
  }

  /// One tap can come by several hooks and engines. Like the SDK, this takes a URL within a second for the same tap.
  private func relay(_ opened: (url: URL?, labels: Tessera.Labels?)) -> Bool {
    guard let url = opened.url, opened.labels != nil else { return false }
    if let last, last.url == url, abs(last.at.timeIntervalSinceNow) < 1 { return false }
    last = (url, Date())
    Self.destinations.send(url.absoluteString)
    return false
  }
}
