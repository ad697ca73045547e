import XCTest

@testable import Tessera

extension PhoneTestCase {
  func refresh(_ kind: String = "Stocks", times: Int = 1) {
    for _ in 0..<times { Tessera.client.record(Event(type: .refresh, labels: Labels(kind: kind))) }
  }

  /// From midnight to midnight, two widgets reload 60 times each, every time in a new process.
  func reloadTwoWidgetsForADay(_ setup: () -> Setup) async {
    // The second starts late, so that its first refresh takes a tally of the other's along.
    for kind in ["Stocks", "Weather"].flatMap({ Array(repeating: $0, count: 60) }) {
      phone.launch(setup())
      refresh(kind)
      await Tessera.flush()
      await phone.wait(.day / 120)
    }
  }

  func skipToMidnight() { phone.now.update { $0 += .day - $0 % .day } }
}

final class TallyTests: PhoneTestCase {
  private var folder: Folder { phone.setup().tallies.folder }

  /// The counts that the server has after an upload that happens anyway. A first refresh shows as 0.
  private func counts() async -> [Int] {
    Tessera.recordGoal("upload")
    return await phone.delivered().filter { $0.type == "refresh" }.map { $0.count ?? 0 }
  }

  private func rename(_ old: String, to new: String) throws {
    let name = try XCTUnwrap(folder.names.first { $0.hasSuffix("_open") })
    XCTAssert(folder.move(name, to: name.replacingOccurrences(of: old, with: new)))
  }

  func testTwoWidgetsCostAFewRequestsAndEventsADay() async {
    skipToMidnight()
    for _ in 0..<3 {
      let (requests, events) = (phone.batches.value.count, phone.received.value.count)
      await reloadTwoWidgetsForADay { phone.setup() }
      expect(phone.batches.value.count + phone.linkRequests.value.count - requests, 2)
      XCTAssertLessThanOrEqual(phone.received.value.count - events, 6)
    }
    expect(await phone.delivered().map { $0.count ?? 1 }.reduce(0, +), 360)
    expect(folder.names, [])
  }

  func testATallyWaitsForAnUploadAndIsDatedAtItsLastRefresh() async {
    refresh()
    await phone.wait(.hour)
    refresh()
    await phone.wait(.hour)
    let last = phone.now.value
    refresh()
    await phone.wait(.hour)
    expect(await Tessera.flush(), true)
    expect(phone.batches.value.count, 1)

    expect(await counts(), [0, 2])
    expect(phone.batches.value.count, 2)
    expect(phone.received.value.first { $0.count == 2 }?.at, last)
  }

  func testTheDayIsThePhonesOwn() async throws {
    phone.timeZone.value = try XCTUnwrap(TimeZone(secondsFromGMT: 9 * 3600))
    skipToMidnight()
    phone.now.value += 15 * .hour - .second
    refresh(times: 3)
    phone.now.value += .second
    refresh(times: 4)
    expect(await counts(), [0, 2, 0, 3])
  }

  func testAClockThatIsSetStartsAnotherDayAndMovesNoTally() async {
    refresh(times: 3)
    phone.now.value += .hour
    phone.setClock(by: -3 * .day)
    refresh(times: 2)
    expect(await counts(), [0, 2, 0, 1])
    expect(phone.received.value.first { $0.count == 2 }?.at, phone.now.value - .hour + 2)
  }

  func testATallyKeepsItsDeviceLabels() async {
    refresh(times: 3)
    phone.launch(phone.setup(appVersion: "2.0"))
    refresh(times: 4)
    await Tessera.flush()
    let sent = phone.batches.value.flatMap { batch in
      batch.events.map { "\(batch.device.appVersion ?? ""): \($0.count ?? 0)" }
    }
    expect(sent.sorted(), ["1.0: 0", "1.0: 2", "2.0: 0", "2.0: 3"])
  }

  func testATallyThatWasSentNeverChangesAndFailuresMakeNoMore() async {
    phone.reply.value = { _ in .refusal(503) }
    refresh(times: 3)
    for _ in 0..<5 {
      await phone.wait(.hour)
      phone.launch()
      refresh()
    }
    phone.reply.value = { _ in nil }
    await phone.wait(2 * .hour)
    expect(phone.received.value.map { $0.count ?? 0 }, [0, 2, 5])
    expect(Set(phone.batches.value.flatMap(\.events).map { "\($0.id) \($0.count ?? 0)" }).count, 3)
  }

  func testAProcessThatDiesWhileClosingLeavesTheSameEvent() async throws {
    refresh(times: 3)
    try rename("_open", to: "_closed")
    let name = try XCTUnwrap(folder.names.first { $0.hasSuffix("_closed") })
    let file = try XCTUnwrap(try folder.read(name))
    phone.launch()
    phone.now.value += .second
    refresh()
    expect(await counts(), [0, 2, 1])

    // As if it had died after queueing the event, and before deleting the tally.
    try folder.write(file, as: name)
    expect(await counts(), [0, 2, 1, 2])
    expect(Set(phone.received.value.filter { $0.count == 2 }.map(\.id)).count, 1)
  }

  func testAFullTallyIsFollowedByAnother() async throws {
    refresh(times: 2)
    try rename("_1_", to: "_9999_")
    refresh(times: 3)
    expect(await counts(), [0, 10_000, 2])
  }

  func testWritersAndClosersThatShareNoLockCountExactly() throws {
    let phone = phone
    DispatchQueue.concurrentPerform(iterations: 6) { _ in
      let tallies = phone.setup().tallies
      for number in 0..<100 {
        let event = Event(
          type: .refresh, at: phone.now.value + Milliseconds(number), labels: Labels(kind: "Stocks"))
        try? tallies.add(.init(device: Device(), event: event), on: 1)
        if number % 10 == 9 { tallies.closeAll() }
      }
    }
    phone.setup().tallies.closeAll()
    let events = try phone.queue.names.compactMap(phone.queue.entry).map(\.event)
    expect(events.map { $0.count ?? 1 }.reduce(0, +), 600)
    expect(Set(events.map(\.id)).count, events.count)
  }

  func testATallyPushesNoTapOutOfAFullQueue() throws {
    refresh(times: 3)
    phone.queue.removeAll()
    for number in 0..<1000 { try phone.queue.folder.write(Data(), as: "\(number)_tap_.json") }
    phone.setup().tallies.closeAll()
    expect(phone.queue.names.filter { $0.contains("_tap_") }.count, 1000)
  }

  func testOptingOutAndResettingDiscardTalliesFromEitherSdk() async {
    let defaults = phone.defaults
    let ways: [() -> Void] = [
      { Tessera.reset() },
      { for isOptedOut in [true, false] { Tessera.setOptOut(isOptedOut) } },
      { defaults["tessera.deviceId"] = "from-javascript" },
      {
        defaults["tessera.optOut"] = "1"
        self.refresh()
        defaults["tessera.optOut"] = nil
      },
    ]
    refresh()
    for discard in ways {
      await Tessera.flush()
      phone.received.value = []
      refresh(times: 3)
      discard()
      refresh()
      expect(await counts(), [0])
    }
  }

  func testRefreshesQueuedByTheFirstReleaseAreSentAsTheyAre() async throws {
    let (id, at) = (UUID(), phone.now.value - .hour)
    let event = #"{"id":"\#(id)","type":"refresh","at":\#(at),"labels":{"surface":"widget","config":{}}}"#
    let entry = #"{"device":{"platform":"ios","debug":false,"appVersion":"1.0"},"event":\#(event)}"#
    try phone.queue.folder.write(Data(entry.utf8), as: "\(at)_refresh_\(id).json")
    refresh(times: 3)
    expect(await counts(), [0, 0, 2])
  }
}
