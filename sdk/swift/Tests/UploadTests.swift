import XCTest

@testable import Tessera

final class UploadTests: PhoneTestCase {
  private var batchSizes: [Int] { phone.batches.value.map(\.events.count) }

  func testABurstIsOnDiskAtOnceAndSentUnaskedInBatches() async {
    recordGoals(150)
    expect(phone.queue.names.count, 150)
    expect(batchSizes, [])
    await phone.wait(.second)
    expect(batchSizes, [100, 50])
    expect(phone.received.value.map(\.name), (0..<150).map { "\($0)" })
    expect(phone.batches.value.last?.sentAt, phone.now.value)
    expect(phone.queue.names, [])
  }

  func testFlushesAtOnceSendEachEventOnce() async {
    recordGoals(3)
    async let first = Tessera.flush()
    async let second = Tessera.flush()
    expect(await [first, second], [true, true])
    expect(batchSizes, [3])
  }

  func testAnEventKeepsTheVersionItWasRecordedIn() async {
    Tessera.recordGoal("old")
    phone.launch(phone.setup(appVersion: "2.0"))
    Tessera.recordGoal("new")
    await Tessera.flush()
    let sent = phone.batches.value.map { [$0.device.appVersion, $0.events[0].name] }
    expect(Set(sent), [["1.0", "old"], ["2.0", "new"]])
  }

  func testAGoalWhoseValueIsNoNumberStillCounts() async {
    for value in [.nan, .infinity, 4.5] { Tessera.recordGoal("buy", value: value) }
    expect(await phone.delivered().map(\.value), [nil, nil, 4.5])
  }

  func testTheseAnswersKeepEverythingAndBackOff() async {
    let replies: [Reply?] = [
      .refusal(401), .refusal(403), .refusal(429), .refusal(500), .refusal(503),
      .refusal(422, field: "device.id"), .refusal(422, field: "sentAt"), Reply(status: 400, body: "<html>"),
      Reply(body: "<html>Sign in to the Wi-Fi"), Reply(body: "{}"), .receipt(2), nil,
    ]
    recordGoals(3)
    for (index, reply) in replies.enumerated() {
      phone.reply.value = { _ in
        guard let reply else { throw URLError(.timedOut) }
        return reply
      }
      phone.now.value += .hour
      expect(await Tessera.flush(), false)
      phone.launch()
      expect(await Tessera.flush(), false)
      expect(batchSizes.count, index + 1, "A restart must not end the pause after \(reply as Any).")
      expect(phone.queue.names.count, 3)
    }
    phone.reply.value = { _ in nil }
    await phone.wait(.hour)
    expect(phone.received.value.count, 3)
  }

  func testAWeekWithoutTheServerLosesNothingAndCausesNoStorm() async {
    phone.reply.value = { _ in throw URLError(.cannotConnectToHost) }
    for _ in 0..<7 {
      recordGoals(1)
      await phone.wait(.day)
    }
    let times = phone.batches.value.compactMap(\.sentAt)
    let pauses = zip(times.dropFirst(), times).map { $0 - $1 }
    XCTAssert((2500...5000).contains(pauses[0]))
    XCTAssert(pauses.dropFirst(10).allSatisfy((Milliseconds.hour / 2 ... .hour).contains))
    XCTAssertGreaterThan(Set(pauses.dropFirst(10)).count, 100, "The pauses have jitter.")

    phone.reply.value = { _ in nil }
    await phone.wait(.hour)
    expect(phone.received.value.count, 7)
  }

  func testRetryAfterIsHonoured() async {
    phone.reply.value = { _ in .refusal(429, headers: ["Retry-After": "120"]) }
    recordGoals(1)
    await Tessera.flush()
    await phone.wait(119 * .second)
    expect(batchSizes, [1])
    await phone.wait(.second)
    expect(batchSizes, [1, 1])
  }

  func testAClockSetBackEndsThePause() async {
    phone.reply.value = { _ in .refusal(500) }
    recordGoals(1)
    await Tessera.flush()
    phone.reply.value = { _ in nil }
    phone.setClock(by: -365 * .day)
    expect(await Tessera.flush(), true)
  }

  func testOnlyTheEventAtFaultIsDropped() async {
    for status in [400, 413, 422] {
      (phone.batches.value, phone.received.value) = ([], [])
      phone.reply.value = { events in events.contains { $0.name == "37" } ? .refusal(status) : nil }
      recordGoals(100)
      expect(await Tessera.flush(), true)
      expect(phone.received.value.map(\.name), (0..<100).filter { $0 != 37 }.map { "\($0)" })
      XCTAssertLessThanOrEqual(batchSizes.count, 15)
    }
    expect(phone.warnings.value.last, "An event was dropped. The server answered 422: Mend it.")
  }

  func testAProxysLimitShrinksBatchesAndDropsNothing() async {
    phone.reply.value = { $0.count > 2 ? Reply(status: 413, body: "<html>") : nil }
    recordGoals(8)
    expect(await phone.delivered().count, 8)

    phone.reply.value = { _ in Reply(status: 413, body: "<html>") }
    recordGoals(2)
    expect(await Tessera.flush(), false)
    expect(phone.queue.names.count, 2)
  }

  func testARejectedEventIsDeletedAndExplained() async {
    let body =
      #"{"accepted":0,"duplicates":1,"rejected":[{"index":1,"code":"invalid","message":"name: is required"}]}"#
    phone.reply.value = { _ in Reply(body: body) }
    recordGoals(2)
    expect(await Tessera.flush(), true)
    expect(phone.warnings.value, ["An event was rejected. name: is required"])
  }
}
