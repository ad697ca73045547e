import ExpoModulesCore
import Tessera

public final class TesseraModule: Module {
  public func definition() -> ModuleDefinition {
    Name("Tessera")

    Function("settings") { () -> String? in Launch.settings }

    Function("call") { (name: String, arguments: String) throws -> String in
      try TesseraBridge.call(name, arguments)
    }

    AsyncFunction("flush") { () async -> Bool in await Tessera.flush() }

    Events("onEvent")

    OnStartObserving("onEvent") { [weak self] in
      EventRelay.shared.setListener { self?.sendEvent("onEvent", $0) }
    }

    OnStopObserving("onEvent") { EventRelay.shared.setListener(nil) }
  }
}
