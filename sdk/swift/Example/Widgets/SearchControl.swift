#if os(iOS)
  import SwiftUI
  import WidgetKit

  @available(iOS 18, *)
  struct SearchControl: ControlWidget {
    var body: some ControlWidgetConfiguration {
      StaticControlConfiguration(kind: "Search") {
        ControlWidgetButton(action: OpenSearch()) { Text("Search") }
      }
    }
  }
#endif
