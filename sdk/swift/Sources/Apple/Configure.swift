import Foundation

#if STAND_INS
  import DarwinFoundation
#endif

struct Settings: Decodable {
  let server: String
  let key: String
  let appGroup: String
  let debug: Bool?
  let pathSegments: Int?
  var kinds: [String: String]?
  var awaitsAdoption: Bool?
}

extension Tessera {
  #if DEBUG
    public static let isDebugBuild = true
  #else
    public static let isDebugBuild = false
  #endif

  /// Call this at launch, with the same values in the app and in each extension. Later calls do nothing.
  ///
  /// It also does nothing on systems other than iOS, macOS and watchOS, so nothing is stored or sent there.
  ///
  /// - Parameters:
  ///   - server: Your Tessera's address.
  ///   - key: The app's SDK key, which is public. Never an API key.
  ///   - appGroup: An App Group that the app and its extensions all have.
  ///   - links: Generated constants, used until the app has fetched the list.
  ///   - debug: Debug devices are reported apart from real ones.
  ///   - pathSegments: How many segments of a tapped URL's path are sent. Nil is all, and 0 is none.
  public static func configure(
    server: String, key: String, appGroup: String, links: [SignedLink] = [], debug: Bool = isDebugBuild,
    pathSegments: Int? = nil
  ) {
    configure(
      Settings(server: server, key: key, appGroup: appGroup, debug: debug, pathSegments: pathSegments),
      links: links)
  }

  static func configure(_ settings: Settings, links: [SignedLink] = []) {
    #if os(iOS) || os(macOS) || os(watchOS) || STAND_INS
      guard let server = Server(address: settings.server, key: settings.key, send: client.environment.send)
      else {
        return client.environment.warn(
          "Not configured: \"\(settings.server)\" is not an http or https address.")
      }
      let setup = Setup(
        server: server, folder: Folder(url: container(of: settings.appGroup)).subfolder("Tessera"),
        defaults: GroupDefaults(appGroup: settings.appGroup),
        device: .current(platform: Lifecycle.platform, debug: settings.debug ?? isDebugBuild), links: links,
        pathSegments: settings.pathSegments, kinds: settings.kinds ?? [:],
        awaitsAdoption: settings.awaitsAdoption == true)
      if client.configure(setup), Bundle.main.bundleURL.pathExtension != "appex" {
        Lifecycle.observe(for: client)
      }
    #endif
  }

  static func checkWidgets(fetchingLinks: Bool) {
    #if os(iOS) || os(macOS) || os(watchOS) || STAND_INS
      client.checkWidgets({ await readInstalled() }, linksChanged: fetchingLinks ? Lifecycle.redraw : nil)
    #endif
  }

  /// Records an `open`, takes a snapshot and fetches links, once a visit.
  ///
  /// The SDK does this itself. Call it only if you configure when the app is already active.
  public static func appBecameActive() {
    #if os(iOS) || os(macOS) || os(watchOS) || STAND_INS
      Lifecycle.becameActive(client)
    #endif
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
