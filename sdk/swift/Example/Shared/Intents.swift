import AppIntents
import Tessera

@available(iOS 17, macOS 14, watchOS 10, *)
struct SelectList: WidgetConfigurationIntent {
  static let title: LocalizedStringResource = "Select a list"

  @Parameter(title: "List", default: "Tech") var list: String
}

@available(iOS 16, *)
struct UpdatePrices: AppIntent {
  static let title: LocalizedStringResource = "Update the prices"

  func perform() async throws -> some IntentResult {
    let isUpdated = await Market.updatePrices()
    Tessera.recordAction("update", .init(kind: "Watchlist"), success: isUpdated)
    return .result()
  }
}

@available(iOS 16, *)
struct MuteAlerts: AppIntent {
  static let title: LocalizedStringResource = "Mute price alerts"

  @Parameter(title: "Source", default: "shortcut") var surface: String

  func perform() async throws -> some IntentResult {
    await Market.muteAlerts()
    Tessera.recordAction("mute", .init(kind: "Mute", surface: .init(rawValue: surface)))
    return .result()
  }
}

@available(iOS 16, *)
extension MuteAlerts {
  init(from surface: Tessera.Surface) {
    self.init()
    self.surface = surface.rawValue
  }
}

#if os(iOS)
  @available(iOS 18, *)
  struct OpenSearch: AppIntent {
    static let title: LocalizedStringResource = "Search for a stock"

    func perform() async throws -> some IntentResult & OpensIntent {
      let search = URL(string: "https://example.com/search")!
      return .result(
        opensIntent: OpenURLIntent(Tessera.link(search, .init(kind: "Search", surface: .control))))
    }
  }
#endif

/// Stands for the app's own work.
enum Market {
  static func updatePrices() async -> Bool { true }
  static func muteAlerts() async {}
}
