#if os(Linux)
  import AppIntents
  import SwiftUI
  import WidgetKit
  import XCTest

  @testable import Tessera

  private struct SelectList: WidgetConfigurationIntent {
    static let title: LocalizedStringResource = "List"
    var list = "Tech"
  }

  private struct Moment: TimelineEntry { let date = Date() }

  private struct Plain: TimelineProvider {
    func placeholder(in context: Context) -> Moment { Moment() }
    func getSnapshot(in context: Context, completion: @escaping @Sendable (Moment) -> Void) {
      completion(Moment())
    }
    func getTimeline(in context: Context, completion: @escaping @Sendable (Timeline<Moment>) -> Void) {
      completion(Timeline(entries: [Moment(), Moment()], policy: .atEnd))
    }
    func relevance() async -> WidgetRelevance<Void> { .init(count: 3) }
  }

  private struct Configurable: AppIntentTimelineProvider {
    func placeholder(in context: Context) -> Moment { Moment() }
    func snapshot(for configuration: SelectList, in context: Context) async -> Moment { Moment() }
    func timeline(for configuration: SelectList, in context: Context) async -> Timeline<Moment> {
      Timeline(entries: [Moment(), Moment()], policy: .atEnd)
    }
    func recommendations() -> [AppIntentRecommendation<SelectList>] {
      [.init(intent: SelectList(), description: "")]
    }
    func relevance() async -> WidgetRelevance<SelectList> { .init(count: 3) }
  }

  /// The calls that spare a widget's views and providers from knowing about Tessera.
  final class WidgetTests: PhoneTestCase {
    private let context = TimelineProviderContext(family: .systemSmall, isPreview: false)

    override func tearDown() {
      WidgetConfig.readers.value = [:]
      super.tearDown()
    }

    func testLinksTakeTheLabelsOfTheirRootUnlessTheyHaveTheirOwn() async {
      let labels = await MainActor.run {
        let (to, text) = (URL(string: "myapp://a")!, Text("Tap"))
        let links: [any View] = [
          text.tesseraURL(to), VStack { TesseraLink(destination: to, region: "row-1") { text } },
          text.tesseraURL(to, kind: "Own", config: ["sort": "name"], variant: "a"),
        ]
        @MainActor func beneathRoot(_ view: some View) -> URL {
          url(of: view.tesseraWidget(kind: "Stocks", config: ["list": "Tech"], variant: "b"))
        }
        return links.map { Tessera.handle(beneathRoot($0)).labels }
      }
      expect(
        labels,
        [
          Labels(kind: "Stocks", family: "systemMedium", config: ["list": "Tech"], variant: "b"),
          Labels(
            kind: "Stocks", family: "systemMedium", region: "row-1", config: ["list": "Tech"], variant: "b"),
          Labels(
            kind: "Own", family: "systemMedium", config: ["list": "Tech", "sort": "name"], variant: "a"),
        ])
      expect(phone.warnings.value, [])
    }

    func testALinkWithoutAKindIsExplained() async {
      await MainActor.run { _ = url(of: Text("Tap").tesseraURL(URL(string: "myapp://a"))) }
      expect(phone.warnings.value, ["A link has no kind. Put tesseraWidget(kind:) at the widget's root."])
    }

    func testAWrappedProviderRecordsTimelinesAndAnswersAsBefore() async {
      let (arm, entries) = (Guarded("a"), Guarded(0))
      let provider = Plain().recordingRefreshes(kind: "Stocks", variant: arm.value)
      arm.value = "b"
      provider.getSnapshot(in: context) { _ in entries.update { $0 += 1 } }
      provider.getTimeline(in: context) { timeline in entries.update { $0 += timeline.entries.count } }
      expect([entries.value, await provider.relevance().count], [3, 3])
      expect(await phone.delivered().map { [$0.type, $0.kind, $0.variant] }, [["refresh", "Stocks", "b"]])
    }

    func testOneCallSendsAConfigurationWithRefreshesSnapshotsAndTaps() async {
      let provider = Configurable().recordingRefreshes(kind: "Stocks")
      expect(await provider.timeline(for: SelectList(), in: context).entries.count, 2)
      expect([provider.recommendations().count, await provider.relevance().count], [1, 3])

      Tessera.reportConfig(of: SelectList.self) { ["list": $0.list] }
      _ = await provider.timeline(for: SelectList(), in: context)
      let activity = NSUserActivity(activityType: "SelectList")
      (activity.userInfo, activity.intent) = (
        [WidgetCenter.UserInfoKey.kind: "Stocks"], SelectList(list: "Food")
      )
      Tessera.handle(activity: activity, config: ["sort": "name"])
      expect(
        await phone.delivered().map(\.config), [[:], ["list": "Tech"], ["list": "Food", "sort": "name"]])

      WidgetCenter.shared.widgets = [SelectList(), nil].map {
        WidgetInfo(kind: "Stocks", family: .systemSmall, intent: $0)
      }
      expect(await Tessera.readInstalled().widgets?.map(\.config), [["list": "Tech"], [:]])
    }

    func testAnActivityComesBackWithoutTheParameterAndOthersUntouched() async {
      let page = URL(string: "https://example.com/a?b=1#c")!
      let (link, handoff) = (
        NSUserActivity(activityType: NSUserActivityTypeBrowsingWeb), NSUserActivity(activityType: "edit")
      )
      (link.webpageURL, handoff.webpageURL) = (Tessera.link(page, .init(kind: "Stocks")), page)
      let spotlight = NSUserActivity(activityType: "com.apple.corespotlightitem")
      for activity in [link, handoff, spotlight] {
        XCTAssertIdentical(Tessera.handle(activity: activity), activity)
      }
      expect([link, handoff, spotlight].map(\.webpageURL), [page, page, nil])
      expect(await phone.delivered().count, 1)
    }
  }
#endif
