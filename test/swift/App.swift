// The parts of an app that the guides take for granted.
import ActivityKit
import AppIntents
import SwiftUI
import WidgetKit

func route(_ url: URL?) {}
func waterPlant() async -> Bool { true }
func switchLamp(on: Bool) async {}

var context: TimelineProviderContext { .init(family: .systemSmall, isPreview: false) }

struct ContentView: View {
  var body: some View { Text("Stocks") }
}

struct StocksWidget: Widget {
  var body: some WidgetConfiguration { RideActivity().body }
}

struct SelectList: WidgetConfigurationIntent {
  let list: String
}

struct SelectRoom: ControlConfigurationIntent {
  let room: String
}

struct RideAttributes: ActivityAttributes {
  struct ContentState: Codable, Hashable {
    let eta: String
  }
}
