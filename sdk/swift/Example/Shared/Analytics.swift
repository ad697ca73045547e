import Tessera

/// The app and the extension both call this at launch.
func configureTessera() {
  Tessera.configure(server: "https://tessera.example.com", key: "SDK_KEY", appGroup: "group.stocks")
}

/// So does this, before `configureTessera`.
func shareEventsAndConfigurations() {
  Tessera.onEvent { event in
    Analytics.track("tessera_\(event.type)", properties: event.properties)
  }
  if #available(iOS 17, macOS 14, watchOS 10, *) {
    Tessera.reportConfig(of: SelectList.self) { ["list": $0.list] }
  }
}

/// Stands for the analytics tool that the app already has.
enum Analytics {
  nonisolated static func track(_ name: String, properties: [String: String]) { print(name, properties) }
}
