import Flutter
import Foundation
import TesseraWidgets

/// Joins one engine to the SDK, which all engines share.
@MainActor public final class TesseraPlugin: NSObject, @preconcurrency FlutterPlugin {
  private static let recorded = Relay(capacity: 100)
  private static var hasStarted = false

  private let taps = Relay.Listener(Taps.destinations)
  private let events = Relay.Listener(TesseraPlugin.recorded)

  /// Call this before `GeneratedPluginRegistrant.register`.
  ///
  /// Flutter offers a URL to each plugin in turn until one claims it, and `home_widget` would come first.
  public static func observeTaps(in registry: FlutterPluginRegistry) {
    let key = "TesseraTaps"
    guard !registry.hasPlugin(key), let registrar = registry.registrar(forPlugin: key) else { return }
    start()
    Taps.register(with: registrar)
  }

  public static func register(with registrar: FlutterPluginRegistrar) {
    if !hasStarted {
      NSLog("[Tessera] Other plugins may hide taps. Call TesseraPlugin.observeTaps before registering them.")
    }
    start()
    Taps.register(with: registrar)
    let plugin = TesseraPlugin()
    let messenger = registrar.messenger()
    let calls = FlutterMethodChannel(name: "dev.tessera/calls", binaryMessenger: messenger)
    registrar.addMethodCallDelegate(plugin, channel: calls)
    FlutterEventChannel(name: "dev.tessera/taps", binaryMessenger: messenger).setStreamHandler(plugin.taps)
    FlutterEventChannel(name: "dev.tessera/events", binaryMessenger: messenger)
      .setStreamHandler(plugin.events)
    // Only a published plugin is told when its engine goes.
    registrar.publish(plugin)
  }

  public func handle(_ call: FlutterMethodCall, result: @escaping FlutterResult) {
    if call.method == "flush" {
      Task { result("\(await Tessera.flush())") }
      return
    }
    do {
      result(try TesseraBridge.call(call.method, call.arguments as? String ?? "{}"))
    } catch {
      result(FlutterError(code: "tessera", message: "\(error)", details: nil))
    }
  }

  public func detachFromEngine(for registrar: FlutterPluginRegistrar) {
    taps.stop()
    events.stop()
  }

  private static func start() {
    if hasStarted { return }
    hasStarted = true
    Tessera.onEvent { event in
      DispatchQueue.main.async {
        recorded.send(["type": event.type, "properties": event.properties] as [String: Any])
      }
    }
    TesseraHomeWidget.configure()
  }
}
