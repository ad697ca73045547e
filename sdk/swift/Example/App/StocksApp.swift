import SwiftUI
import Tessera

@main struct StocksApp: App {
  init() {
    shareEventsAndConfigurations()
    configureTessera()
    observeOrders()
  }

  var body: some Scene {
    WindowGroup {
      ContentView()
        .onOpenURL { Router.open(Tessera.handle($0).url) }
        .onContinueUserActivity("Quote") { Tessera.handle(activity: $0) }
    }
  }
}

struct ContentView: View {
  var body: some View { Text("Stocks") }
}
