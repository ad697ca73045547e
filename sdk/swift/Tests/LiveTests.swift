#if os(Linux)
  import SwiftUI
  import WidgetKit
  import XCTest

  @testable import Tessera

  /// With the real clock and network. `test/swift/package.ts` starts the servers, and then checks the reports.
  final class LiveTests: PhoneTestCase {
    private func setting(_ name: String) throws -> String {
      guard let value = ProcessInfo.processInfo.environment[name] else {
        throw XCTSkip("Run `npm run test:swift`.")
      }
      return value
    }

    func testFromLinkToReport() async throws {
      let (server, key) = (try setting("TEST_SERVER"), try setting("TEST_SDK_KEY"))
      try FileManager.default.createDirectory(at: phone.folder.url, withIntermediateDirectories: true)
      WidgetCenter.shared.widgets = [WidgetInfo(kind: "Cities", family: .systemMedium)]
      WidgetCenter.shared.reloads = 0
      ControlCenter.shared.controls = nil
      Tessera.shared.value = Client(.system)
      Tessera.configure(server: server, key: key, appGroup: phone.folder.url.lastPathComponent, debug: false)

      Tessera.appBecameActive()
      for _ in 0..<1000 where WidgetCenter.shared.reloads == 0 {
        try await Task.sleep(nanoseconds: 10_000_000)
      }
      expect(WidgetCenter.shared.reloads, 1, "New links redraw the widgets.")

      let city = Tessera.url("myapp://city/Zürich 東京?id=1")
      let link = await MainActor.run {
        url(of: Text("Zürich").tesseraURL(city, kind: "Cities", config: ["icon": "🏠"]))
      }
      expect(Tessera.handle(link).url, city)
      Tessera.handle(link)
      Tessera.handle(Tessera.link(tapped, .init(kind: "每日诗词")))
      Tessera.client.recordActivity(.init(state: .started, id: "A", kind: "Ride"))
      Tessera.client.recordActivity(.init(state: .dismissed, id: "A", kind: "Ride"))
      Tessera.recordAction("toggle", .init(kind: "Lamp", surface: .control), success: true)
      Tessera.recordRefresh(
        kind: "Cities", in: TimelineProviderContext(family: .systemMedium, isPreview: false))
      Tessera.recordGoal("buy", value: 4.5)
      Tessera.recordGoal("")

      // As if the first answer had been lost, everything is uploaded twice.
      let queue = try XCTUnwrap(Tessera.client.setup?.queue)
      let entries = try queue.names.compactMap(queue.entry)
      expect(await Tessera.flush(), true)
      try entries.forEach(queue.add)
      expect(await Tessera.flush(), true)
    }

    func testDaysOfRefreshes() async throws {
      let requests = Guarded(0)
      let server = try XCTUnwrap(
        Server(address: try setting("TEST_SERVER"), key: try setting("TEST_TALLIES_SDK_KEY")) { request in
          requests.update { $0 += 1 }
          return try await Environment.network(timeout: 15)(request)
        })
      skipToMidnight()
      for _ in 0..<3 {
        requests.value = 0
        await reloadTwoWidgetsForADay {
          Setup(server: server, folder: phone.folder, defaults: phone.defaults, device: Device(), links: [])
        }
        expect(requests.value, 2)
      }
      expect(await Tessera.flush(), true)
    }

    func testAServerThatHangsIsGivenUpOn() async throws {
      let server = Server(
        address: try setting("TEST_SILENT_SERVER"), key: "key", send: Environment.network(timeout: 1))
      phone.launch(
        Setup(
          server: try XCTUnwrap(server), folder: phone.folder, defaults: phone.defaults, device: Device(),
          links: []))
      recordGoals(1)
      expect(await Tessera.flush(), false)
      expect(phone.queue.names.count, 1)
    }
  }
#endif
