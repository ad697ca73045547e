import AppIntents
import SwiftUI
import Tessera
import WidgetKit

nonisolated func rowLayout() -> String? { Tessera.variant(of: "row-layout", among: ["plain", "arrow"]) }

@available(iOS 17, macOS 14, watchOS 10, *)
struct WatchlistWidget: Widget {
  var body: some WidgetConfiguration {
    let provider = WatchlistProvider().recordingRefreshes(kind: "Watchlist", variant: rowLayout())
    return AppIntentConfiguration(kind: "Watchlist", provider: provider) { entry in
      VStack {
        StockRow(symbol: "AAPL", place: 1)
        Button("Update", intent: UpdatePrices())
      }
      .tesseraURL(URL(string: "myapp://watchlist"))
      .tesseraWidget(kind: "Watchlist", config: ["list": entry.list], variant: rowLayout())
    }
  }
}

struct StockRow: View {
  let symbol: String
  let place: Int

  var body: some View {
    TesseraLink(destination: Tessera.url("myapp://stock/\(symbol)")!, region: "row-\(place)") {
      Text(rowLayout() == "arrow" ? "\(symbol) ↑" : symbol)
    }
  }
}

@available(iOS 17, macOS 14, watchOS 10, *)
struct WatchlistProvider: AppIntentTimelineProvider {
  func placeholder(in context: Context) -> Quote { Quote() }

  func snapshot(for configuration: SelectList, in context: Context) async -> Quote {
    Quote(list: configuration.list)
  }

  func timeline(for configuration: SelectList, in context: Context) async -> Timeline<Quote> {
    Timeline(entries: [Quote(list: configuration.list)], policy: .atEnd)
  }

  func recommendations() -> [AppIntentRecommendation<SelectList>] {
    [AppIntentRecommendation(intent: SelectList(), description: "Tech")]
  }
}
