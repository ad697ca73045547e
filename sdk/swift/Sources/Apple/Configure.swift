#if os(iOS) || STAND_INS
  import Foundation
  import UIKit
  import WidgetKit

  extension Tessera {
    #if DEBUG
      public static let isDebugBuild = true
    #else
      public static let isDebugBuild = false
    #endif

    /// Call this at launch, with the same values in the app and in each extension. Later calls do nothing.
    ///
    /// - Parameters:
    ///   - server: Your Tessera's address.
    ///   - key: The app's SDK key, which is public. Never an API key.
    ///   - appGroup: An App Group that the app and its extensions all have.
    ///   - links: Generated constants, used until the app has fetched the list.
    ///   - debug: Debug devices are reported apart from real ones.
    public static func configure(
      server: String, key: String, appGroup: String, links: [SignedLink] = [], debug: Bool = isDebugBuild
    ) {
      guard let server = Server(address: server, key: key, send: client.environment.send) else {
        return client.environment.warn("Not configured: \"\(server)\" is not an http or https address.")
      }
      let setup = Setup(
        server: server, folder: Folder(url: container(of: appGroup)).subfolder("Tessera"),
        defaults: GroupDefaults(appGroup: appGroup), device: .current(debug: debug), links: links)
      if client.configure(setup), Bundle.main.bundleURL.pathExtension != "appex" { observeApp(for: client) }
    }

    /// Records an `open`, takes a snapshot and fetches links, once a visit.
    ///
    /// The SDK does this itself. Call it only if you configure when the app is already active.
    public static func appBecameActive() { becameActive(client) }

    private static func becameActive(_ client: Client) {
      client.becameActive(
        read: { await readInstalled() }, linksChanged: { WidgetCenter.shared.reloadAllTimelines() })
    }

    /// A launch in the background never becomes active, so it is no `open`.
    private static func observeApp(for client: Client) {
      let center = NotificationCenter.default
      _ = center.addObserver(forName: UIApplication.didBecomeActiveNotification, object: nil, queue: nil) {
        [weak client] _ in client.map(becameActive)
      }
      _ = center.addObserver(forName: UIApplication.didEnterBackgroundNotification, object: nil, queue: nil) {
        [weak client] _ in client?.enteredBackground()
      }
    }

    private static func container(of appGroup: String) -> URL {
      if let shared = FileManager.default.containerURL(forSecurityApplicationGroupIdentifier: appGroup) {
        return shared
      }
      client.environment.warn(
        "This target lacks the App Group \"\(appGroup)\". Add it under Signing & Capabilities. "
          + "Until then, the app and its extensions count as separate devices and share no links.")
      return URL(fileURLWithPath: NSHomeDirectory()).appendingPathComponent("Library/Application Support")
    }
  }
#endif
