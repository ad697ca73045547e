import Foundation

// CocoaPods builds the SDK into this module.
#if !COCOAPODS
  @_exported import Tessera
#endif

/// What a widget extension needs beside the Swift SDK. It does not link Flutter.
public enum TesseraHomeWidget {
  /// Configures the SDK from the app's asset `tessera.json`. Call it in the widget bundle's `init`.
  public static func configure() {
    var app = Bundle.main.bundleURL
    // An extension is in the app's PlugIns folder.
    if app.pathExtension == "appex" { app = app.deletingLastPathComponent().deletingLastPathComponent() }
    let asset = app.appendingPathComponent("Frameworks/App.framework/flutter_assets/tessera.json")
    guard let settings = try? String(contentsOf: asset, encoding: .utf8) else {
      return NSLog("[Tessera] Not configured: list tessera.json under \"assets\" in pubspec.yaml.")
    }
    TesseraBridge.configure(settings: settings)
  }

  /// A destination for `tesseraURL` or `TesseraLink`, with the parameter without which `home_widget` drops it.
  public static func url(_ destination: String) -> URL? {
    guard let url = Tessera.url(destination), var parts = URLComponents(string: url.absoluteString) else {
      return nil
    }
    let items = parts.percentEncodedQueryItems ?? []
    if items.contains(where: { $0.name == "homeWidget" }) { return url }
    parts.percentEncodedQueryItems = items + [URLQueryItem(name: "homeWidget", value: "1")]
    return parts.url
  }
}
