#if os(Linux)
  import ActivityKit
  import XCTest

  @testable import Tessera

  // A process observes a type once, so each test has its own.
  private struct Flight: ActivityAttributes { typealias ContentState = Int }
  private struct Match: ActivityAttributes { typealias ContentState = Int }
  private struct Walk: ActivityAttributes { typealias ContentState = Int }
  private struct Order: ActivityAttributes {
    typealias ContentState = Int
    let number: Int
  }

  final class PushTokenTests: PhoneTestCase {
    private let (first, second) = (Data([0x0A, 0xFF]), Data([0x00, 0x01]))

    private func waitForEvents(_ count: Int) async throws {
      for _ in 0..<1000 where phone.queue.names.count < count {
        try await Task.sleep(nanoseconds: 10_000_000)
      }
    }

    private func summary(_ events: [Sent]) -> String {
      events.map { [$0.state, $0.pushToken].compactMap { $0 }.joined(separator: " ") }.joined(separator: ", ")
    }

    func testPresentAndLaterTokensAreReported() async throws {
      running = [
        Activity(Flight(), id: "silent", states: [.active], contents: [0], tokens: [first]),
        Activity(
          Flight(), id: "late", states: [.active], contents: [0], tokens: [nil, first, first, second]),
        Activity(Flight(), id: "over", states: [.ended], contents: [0], tokens: [first, second]),
      ]
      startTokens = ["Flight": [first, first, second]]
      Tessera.observe(Flight.self, pushTokens: .sandbox)
      try await waitForEvents(7)
      let events = await phone.delivered()
      expect(
        Dictionary(grouping: events) { $0.activityId ?? $0.type }.mapValues(summary),
        [
          "silent": "started 0aff", "late": "started, updated 0aff, updated 0001", "over": "ended",
          "pushToStart": "0aff, 0001",
        ])
      expect(events.compactMap(\.pushEnvironment), Array(repeating: "sandbox", count: 5))
      expect(Set(events.map(\.kind)), ["Flight"])
    }

    func testALaterCallCanAskForTokens() async throws {
      running = [Activity(Match(), id: "A", states: [.active], contents: [0, 1], tokens: [first])]
      Tessera.observe(Match.self)
      try await waitForEvents(2)
      Tessera.observe(Match.self, pushTokens: .production)
      try await waitForEvents(3)
      expect(summary(await phone.delivered()), "started, updated, updated 0aff")
    }

    func testEachEventOfAnActivityCarriesItsReference() async throws {
      running = [Activity(Order(number: 7), id: "A", states: [.active], contents: [0])]
      Tessera.observe(Order.self)
      try await waitForEvents(1)
      Tessera.observe(Order.self) { "order-\($0.number)" }
      try await waitForEvents(2)
      Tessera.client.recordActivity(.init(state: .ended, id: "A", kind: "Order"))
      expect(
        await phone.delivered().map { [$0.state, $0.reference] },
        [["started", nil], ["updated", "order-7"], ["ended", "order-7"]])
    }

    func testTheStartTokenIsReadAgainOnEachVisit() async throws {
      (running, startTokens) = ([], ["Walk": [first]])
      Tessera.observe(Walk.self, pushTokens: .production)
      try await waitForEvents(1)
      startTokens = ["Walk": [second]]
      Tessera.client.becameActive(read: { (nil, nil) }, linksChanged: {})
      expect(await phone.delivered().compactMap(\.pushToken), ["0aff", "0001"])
    }

    func testLaterLaunchesReportOnlyANewTokenOfARunningActivity() async {
      let launches: [(Activities.State, Data)] = [
        (.pending, first), (.started, first), (.started, first), (.stale, first), (.stale, second),
        (.stale, second), (.ended, first), (.started, first),
      ]
      for (state, data) in launches {
        phone.now.value += .second
        phone.launch().recordActivity(
          .init(state: state, id: "A", kind: "Ride", token: PushToken(data, .production)))
      }
      expect(summary(await phone.delivered()), "pending, started 0aff, stale, updated 0001, ended")
    }

    func testAStartTokenIsRepeatedOnlyAfterAResetOrAnOptIn() async throws {
      let token = try XCTUnwrap(PushToken(first, .production))
      for _ in 0..<2 { phone.launch().recordStartToken(token, kind: "Ride") }
      expect(await phone.delivered().count, 1)
      Tessera.reset()
      expect(await phone.delivered().count, 2)

      Tessera.client.setOptOut(true)
      Tessera.client.recordStartToken(token, kind: "Ride")
      Tessera.client.recordActivity(.init(state: .started, id: "A", kind: "Ride", token: token))
      expect(await phone.delivered().count, 2)
      Tessera.client.setOptOut(false)
      expect(summary(await phone.delivered()), "0aff, 0aff, 0aff")
    }
  }
#endif
