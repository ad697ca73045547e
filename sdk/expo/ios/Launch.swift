import Foundation
import Tessera

enum Launch {
  /// What the config plugin wrote. The first read configures the SDK, whether the app or its script comes first.
  static let settings: String? = {
    guard let settings = Bundle.main.object(forInfoDictionaryKey: "TesseraSettings") as? String else {
      NSLog("Tessera: Not configured. Add tessera-expo to the plugins in app.json, and run expo prebuild.")
      return nil
    }
    Tessera.onEvent { EventRelay.shared.add($0) }
    TesseraBridge.configure(settings: settings)
    return settings
  }()
}
