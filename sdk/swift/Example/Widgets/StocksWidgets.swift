import SwiftUI
import WidgetKit

@main struct StocksWidgets: WidgetBundle {
  init() {
    shareEventsAndConfigurations()
    configureTessera()
  }

  var body: some Widget {
    QuoteWidget()
    if #available(iOS 17, macOS 14, watchOS 10, *) { WatchlistWidget() }
    #if os(iOS)
      if #available(iOS 16.1, *) { OrderActivity() }
      if #available(iOS 18, *) { SearchControl() }
    #endif
  }
}
