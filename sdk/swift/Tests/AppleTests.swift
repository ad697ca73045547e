#if os(Linux)
  import ActivityKit
  import SwiftUI
  import WidgetKit
  import XCTest

  @testable import Tessera

  struct Ride: ActivityAttributes {
    typealias ContentState = Int
  }

  @MainActor func url(of view: some View) -> URL { tappedURL(of: view)! }

  /// The Apple layer, driven through the stand-ins.
  final class AppleTests: PhoneTestCase {
    private let small = WidgetInfo(kind: "Stocks", family: .systemSmall)

    private func configure() throws {
      try FileManager.default.createDirectory(at: phone.folder.url, withIntermediateDirectories: true)
      phone.launch(nil)
      Tessera.configure(
        server: " https://tessera.test/\n", key: "key\n", appGroup: phone.folder.url.lastPathComponent)
      Tessera.reportWidgetConfig { _ in [:] }
      (WidgetCenter.shared.widgets, ControlCenter.shared.controls) = (nil, nil)
    }

    /// The snapshots that a visit of a minute sends.
    private func visit(widgets: [WidgetInfo]?, controls: [ControlInfo]? = nil) async -> [Sent] {
      (WidgetCenter.shared.widgets, ControlCenter.shared.controls) = (widgets, controls)
      phone.received.value = []
      Tessera.appBecameActive()
      await phone.wait(60 * .second)
      Tessera.client.enteredBackground()
      return phone.received.value.filter { $0.type == "snapshot" }
    }

    func testEachVisitIsOneOpenAndABackgroundLaunchIsNone() async throws {
      try configure()
      await phone.wait(.hour)
      expect(phone.batches.value.count, 0)

      let (active, background) = (
        UIApplication.didBecomeActiveNotification, UIApplication.didEnterBackgroundNotification
      )
      for name in [active, active, background, active] {
        NotificationCenter.default.post(name: name, object: nil)
      }
      await phone.wait(.second)
      expect(phone.received.value.map(\.type), ["open", "open"])
      expect(phone.batches.value.first?.device.debug, true)
      expect(phone.linkRequests.value.first?.url?.absoluteString, "https://tessera.test/api/v1/sdk/links")
      expect(phone.linkRequests.value.first?.value(forHTTPHeaderField: "Authorization"), "Bearer key")
    }

    func testAnAddressWithoutASchemeIsExplained() {
      phone.launch(nil)
      Tessera.configure(server: "tessera.test", key: "key", appGroup: "group")
      expect(phone.warnings.value, [#"Not configured: "tessera.test" is not an http or https address."#])
    }

    func testAMissingAppGroupIsExplained() {
      phone.launch(nil)
      Tessera.configure(server: "https://tessera.test", key: "key", appGroup: "group.missing")
      expect(phone.warnings.value.first?.hasPrefix(#"This target lacks the App Group "group.missing""#), true)
      XCTAssertNotNil(Tessera.client.setup)
    }

    func testAListThatCannotBeReadIsNotSent() async throws {
      try configure()
      expect(await visit(widgets: nil).count, 0)
      let snapshots = await visit(widgets: nil, controls: [ControlInfo(kind: "Lamp")])
      expect(snapshots.map(\.widgets), [nil])
      expect(snapshots.map(\.controls), [[Installed(kind: "Lamp")]])
    }

    func testASnapshotIsSentAfterAChangeADayOrAReset() async throws {
      try configure()
      let round = WidgetInfo(kind: "Stocks", family: .accessoryCircular)
      expect(
        await visit(widgets: [small]).map(\.widgets), [[Installed(kind: "Stocks", family: "systemSmall")]])
      expect(await visit(widgets: [small]).count, 0)
      expect(await visit(widgets: [small, round]).count, 1)
      expect(await visit(widgets: [round, small]).count, 0)
      await phone.wait(.day)
      expect(await visit(widgets: [round, small]).count, 1)
      Tessera.reset()
      expect(await visit(widgets: [round, small]).count, 1)
      expect(await visit(widgets: []).map(\.widgets), [[]])
    }

    func testAnEmptyListIsReadAgain() async throws {
      try configure()
      WidgetCenter.shared.widgets = []
      Tessera.appBecameActive()
      await phone.wait(.second)
      WidgetCenter.shared.widgets = [small]
      await phone.wait(60 * .second)
      expect(phone.received.value.compactMap(\.widgets?.count), [0, 1])
    }

    func testConfigurationIsSentOnRequest() async throws {
      try configure()
      Tessera.reportWidgetConfig { ["list": $0.kind] }
      Tessera.reportControlConfig { ["room": $0.kind] }
      defer { Tessera.reportControlConfig { _ in [:] } }
      let snapshot = await visit(widgets: [small], controls: [ControlInfo(kind: "Lamp")]).first
      expect(snapshot?.widgets?.map(\.config), [["list": "Stocks"]])
      expect(snapshot?.controls?.map(\.config), [["room": "Lamp"]])
    }

    func testViewsCarryTheirLabels() async {
      let labels = await MainActor.run {
        let (to, text) = (URL(string: "myapp://a")!, Text("Tap"))
        let ride = ActivityViewContext<Ride>(activityID: "A", state: 0)
        return [
          url(of: text.tesseraURL(to, kind: "Stocks", config: ["list": "Tech"], variant: "b")),
          url(of: TesseraLink(destination: to, kind: "Stocks", region: "row-1") { text }),
          url(of: text.tesseraURL(to, activity: ride)),
          DynamicIsland(url: nil).tesseraURL(to, activity: ride).url!,
          url(of: TesseraLink(destination: to, activity: ride, region: "tip") { text }),
        ].map { Tessera.handle($0).labels }
      }
      let widget = [
        Labels(kind: "Stocks", family: "systemMedium", config: ["list": "Tech"], variant: "b"),
        Labels(kind: "Stocks", family: "systemMedium", region: "row-1"),
      ]
      let ride = ["lock_screen", "island", "tip"].map {
        Labels(kind: "Ride", surface: .liveActivity, region: $0, activityId: "A")
      }
      expect(labels, widget + ride)
    }

    func testAWidgetWithoutAUrlGivesAnUnsignedTap() async {
      for family: Any in [
        "systemLarge", WidgetFamily.systemLarge, NSNumber(value: WidgetFamily.systemLarge.rawValue),
      ] {
        let activity = NSUserActivity(activityType: "Stocks")
        activity.userInfo = [
          WidgetCenter.UserInfoKey.kind: "Stocks", WidgetCenter.UserInfoKey.family: family,
        ]
        expect(Tessera.handle(activity).labels, Labels(kind: "Stocks", family: "systemLarge"))
        await phone.wait(2 * .second)
      }
      expect(Tessera.handle(NSUserActivity(activityType: "handoff")).labels, nil)
      expect(
        await phone.delivered().map { [$0.url, $0.kind, $0.family] },
        Array(repeating: [nil, "Stocks", "systemLarge"], count: 3))
    }

    func testALiveActivityWithoutAUrlGivesATapOfItsKind() {
      Tessera.client.recordActivity(.init(state: .started, id: "A", kind: "Ride"))
      let activity = NSUserActivity(activityType: NSUserActivityTypeLiveActivity)
      activity.userInfo = [WidgetCenter.UserInfoKey.activityID: "A"]
      expect(Tessera.handle(activity).labels, Labels(kind: "Ride", surface: .liveActivity, activityId: "A"))
    }

    func testAColdSceneCountsOneTapHoweverItIsTold() async {
      let opened = await MainActor.run { [tapped] in
        let (widget, web) = (NSUserActivity(activityType: "Stocks"), NSUserActivity(activityType: "web"))
        widget.userInfo = [WidgetCenter.UserInfoKey.kind: "Stocks"]
        web.webpageURL = tapped
        let options = UIScene.ConnectionOptions(
          urlContexts: [UIOpenURLContext(url: tapped)], userActivities: [widget, web])
        return [
          Tessera.handle(options).url, Tessera.handle(options.urlContexts).url, Tessera.handle(web).url,
        ]
      }
      expect(Set(opened), [URL(string: "myapp://stock/AAPL")])
      expect(await phone.delivered().map(\.url), [tapped.absoluteString])
    }

    func testAPreviewIsNoRefresh() async {
      for isPreview in [true, false] {
        Tessera.recordRefresh(
          kind: "Stocks", in: TimelineProviderContext(family: .systemExtraLargePortrait, isPreview: isPreview)
        )
      }
      expect(
        await phone.delivered().map { [$0.type, $0.family] }, [["refresh", "systemExtraLargePortrait"]])
    }

    func testObservingRecordsEachActivitysLife() async throws {
      running = [
        Activity(Ride(), id: "silent", states: [.active], contents: [0], tokens: [Data([1]), Data([2])]),
        Activity(
          Ride(), id: "whole", states: [.pending, .active, .active, .stale, .ended, .dismissed], contents: [0]
        ),
        Activity(Ride(), id: "updated", states: [.active], contents: [0, 0, 1, 2]),
      ]
      Tessera.observe(Ride.self)
      Tessera.observe(Ride.self)
      for _ in 0..<1000 where phone.queue.names.count < 9 { try await Task.sleep(nanoseconds: 10_000_000) }
      let events = await phone.delivered()
      let lives = Dictionary(grouping: events, by: \.activityId).mapValues {
        $0.compactMap(\.state).joined(separator: " ")
      }
      expect(
        lives,
        [
          "silent": "started", "whole": "pending started stale ended dismissed",
          "updated": "started updated updated",
        ])
      expect(Set(events.map(\.kind)), ["Ride"])
      expect(events.compactMap(\.pushToken), [], "The app did not ask for tokens")
    }

    func testALaterLaunchDoesNotStartAnActivityAgain() async {
      for state in [Activities.State.started, .started, .ended, .updated, .ended] {
        phone.now.value += .second
        phone.launch().recordActivity(.init(state: state, id: "A", kind: "Ride"))
      }
      expect(await phone.delivered().map(\.state), ["started", "ended"])
    }
  }
#endif
