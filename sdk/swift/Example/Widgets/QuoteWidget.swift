import SwiftUI
import Tessera
import WidgetKit

struct QuoteWidget: Widget {
  var body: some WidgetConfiguration {
    StaticConfiguration(kind: "Quote", provider: QuoteProvider().recordingRefreshes(kind: "Quote")) { _ in
      Text("AAPL")
        .tesseraURL(URL(string: "myapp://stock/AAPL"))
        .tesseraWidget(kind: "Quote")
    }
  }
}

struct Quote: TimelineEntry {
  var date = Date()
  var list = "Tech"
}

struct QuoteProvider: TimelineProvider {
  func placeholder(in context: Context) -> Quote { Quote() }

  func getSnapshot(in context: Context, completion: @escaping @Sendable (Quote) -> Void) {
    completion(Quote())
  }

  func getTimeline(in context: Context, completion: @escaping @Sendable (Timeline<Quote>) -> Void) {
    completion(Timeline(entries: [Quote()], policy: .atEnd))
  }
}
