#if os(iOS) || os(macOS) || os(watchOS) || STAND_INS
  import Foundation
  import WidgetKit

  #if os(macOS)
    import AppKit
  #elseif os(watchOS)
    import WatchKit
  #else
    import UIKit
  #endif

  /// Tells the client when the app comes and goes. A launch in the background never becomes active, so it is no `open`.
  enum Lifecycle {
    #if os(macOS) || targetEnvironment(macCatalyst)
      static let platform = "macos"
    #elseif os(watchOS)
      static let platform = "watchos"
    #else
      static let platform = "ios"
    #endif

    static let redraw: @Sendable () -> Void = { WidgetCenter.shared.reloadAllTimelines() }

    static func observe(for client: Client) {
      #if os(macOS)
        observe(NSApplication.didBecomeActiveNotification, NSApplication.didResignActiveNotification, client)
      #elseif os(watchOS)
        // WatchKit's names may belong to the main actor.
        Task { @MainActor in
          observe(
            WKApplication.didBecomeActiveNotification, WKApplication.didEnterBackgroundNotification, client)
        }
      #else
        observe(
          UIApplication.didBecomeActiveNotification, UIApplication.didEnterBackgroundNotification, client)
      #endif
    }

    static func becameActive(_ client: Client) {
      client.becameActive(
        read: { await Tessera.readInstalled() }, linksChanged: redraw)
    }

    private static func observe(_ comes: Notification.Name, _ goes: Notification.Name, _ client: Client) {
      let center = NotificationCenter.default
      _ = center.addObserver(forName: comes, object: nil, queue: nil) { [weak client] _ in
        client.map(becameActive)
      }
      _ = center.addObserver(forName: goes, object: nil, queue: nil) { [weak client] _ in
        client?.enteredBackground()
      }
    }
  }
#endif
