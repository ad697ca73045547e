@_exported import UIKit

public typealias FlutterResult = (Any?) -> Void
public typealias FlutterEventSink = (Any?) -> Void

public protocol FlutterBinaryMessenger {}

public final class FlutterError {
  public init(code: String, message: String?, details: Any?) {}
}

public final class FlutterMethodCall {
  public var method: String { fatalError() }
  public var arguments: Any? { fatalError() }
}

public final class FlutterMethodChannel {
  public init(name: String, binaryMessenger: FlutterBinaryMessenger) {}
}

public final class FlutterEventChannel {
  public init(name: String, binaryMessenger: FlutterBinaryMessenger) {}
  public func setStreamHandler(_ handler: (FlutterStreamHandler & NSObjectProtocol)?) {}
}

public protocol FlutterStreamHandler {
  func onListen(withArguments arguments: Any?, eventSink events: @escaping FlutterEventSink) -> FlutterError?
  func onCancel(withArguments arguments: Any?) -> FlutterError?
}

public protocol FlutterPlugin: NSObjectProtocol {
  static func register(with registrar: FlutterPluginRegistrar)
}

// For tests: the optional methods of FlutterPlugin.
@MainActor public protocol MethodCallDelegate {
  func handle(_ call: FlutterMethodCall, result: @escaping FlutterResult)
  func detachFromEngine(for registrar: FlutterPluginRegistrar)
}

@MainActor public protocol ApplicationDelegate {
  func application(
    _ application: UIApplication, open url: URL, options: [UIApplication.OpenURLOptionsKey: Any]
  )
    -> Bool
  func application(
    _ application: UIApplication, continue userActivity: NSUserActivity,
    restorationHandler: @escaping ([Any]) -> Void
  ) -> Bool
}

public protocol FlutterSceneLifeCycleDelegate: NSObjectProtocol {
  func scene(_ scene: UIScene, willConnectTo session: UISceneSession, options: UIScene.ConnectionOptions?)
    -> Bool
  func scene(_ scene: UIScene, openURLContexts contexts: Set<UIOpenURLContext>) -> Bool
  func scene(_ scene: UIScene, continue userActivity: NSUserActivity) -> Bool
}

public protocol FlutterPluginRegistrar {
  func messenger() -> FlutterBinaryMessenger
  func publish(_ value: NSObject)
  func addMethodCallDelegate(_ delegate: FlutterPlugin, channel: FlutterMethodChannel)
  func addApplicationDelegate(_ delegate: FlutterPlugin)
  func addSceneDelegate(_ delegate: FlutterSceneLifeCycleDelegate)
}

public protocol FlutterPluginRegistry {
  func registrar(forPlugin pluginKey: String) -> FlutterPluginRegistrar?
  func hasPlugin(_ pluginKey: String) -> Bool
}

public protocol FlutterImplicitEngineBridge {
  var pluginRegistry: FlutterPluginRegistry { get }
}

// Flutter generates this one in each app.
public enum GeneratedPluginRegistrant {
  public static func register(with registry: FlutterPluginRegistry) {}
}
