#if os(iOS) || os(macOS) || os(watchOS) || STAND_INS
  import AppIntents
  import Foundation
  import WidgetKit

  extension Tessera {
    /// Sends this configuration intent's values with snapshots, refreshes and taps that have no URL.
    ///
    /// Without this none is sent, since they can be personal. Call it in the app and in the extension.
    @available(iOS 17, macOS 14, watchOS 10, *)
    public static func reportConfig<Intent: WidgetConfigurationIntent>(
      of type: Intent.Type, _ read: @escaping @Sendable (Intent) -> [String: String]
    ) {
      WidgetConfig.readers.update {
        $0[String(reflecting: type)] = { source in
          let intent =
            (source as? WidgetInfo)?.widgetConfigurationIntent(of: Intent.self)
            ?? (source as? NSUserActivity)?.widgetConfigurationIntent(of: Intent.self) ?? source as? Intent
          return intent.map(read)
        }
      }
    }

    /// Adds each widget's configuration to snapshots. Use it for a widget that a SiriKit intent configures.
    public static func reportWidgetConfig(_ read: @escaping @Sendable (WidgetInfo) -> [String: String]) {
      WidgetConfig.readers.update { $0[""] = { ($0 as? WidgetInfo).map(read) } }
    }
  }

  enum WidgetConfig {
    /// By the name of the intent's type.
    static let readers = Guarded<[String: @Sendable (Any) -> [String: String]?]>([:])

    /// Takes a `WidgetInfo`, an `NSUserActivity` or an intent.
    static func of(_ source: Any) -> [String: String] {
      let found = readers.value.sorted { $0.key < $1.key }.compactMap { $0.value(source) }
      return found.reduce(into: [:]) { $0.merge($1) { $1 } }
    }
  }
#endif
