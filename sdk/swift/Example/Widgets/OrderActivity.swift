#if os(iOS)
  import SwiftUI
  import Tessera
  import WidgetKit

  @available(iOS 16.1, *)
  struct OrderActivity: Widget {
    let order = URL(string: "myapp://order")!
    let cancel = URL(string: "myapp://order/cancel")!

    var body: some WidgetConfiguration {
      ActivityConfiguration(for: OrderAttributes.self) { context in
        Text(context.state.status).tesseraURL(order, activity: context)
      } dynamicIsland: { context in
        DynamicIsland {
          DynamicIslandExpandedRegion(.bottom) {
            TesseraLink(destination: cancel, activity: context, region: "cancel") { Text("Cancel") }
          }
        } compactLeading: {
          Text("Order")
        } compactTrailing: {
          Text(context.state.status)
        } minimal: {
          Text(context.state.status)
        }
        .tesseraURL(order, activity: context)
      }
    }
  }
#endif
