import XCTest

@testable import Tessera

final class ClockTests: PhoneTestCase {
  private let minute = 60 * Milliseconds.second

  /// How long before its upload each event is dated, which is all that counts once the server has corrected it.
  private func ages() async -> [Milliseconds] {
    phone.batches.value = []
    expect(await Tessera.flush(), true)
    return phone.batches.value.flatMap { batch in batch.events.map { (batch.sentAt ?? 0) - $0.at } }
  }

  private func record(thenPass time: Milliseconds) {
    Tessera.recordGoal("goal")
    phone.now.value += time
  }

  func testAJumpEitherWayLeavesEachEventItsAge() async {
    for jump in [3 * .day, -3 * .day, 900 * .day, -900 * .day, 2 * minute, -phone.now.value] {
      for restartsProcess in [false, true] {
        record(thenPass: 10 * minute)
        phone.setClock(by: jump)
        if restartsProcess { phone.launch() }
        record(thenPass: minute)
        expect(await ages(), [11 * minute, minute], "Set by \(jump)")

        record(thenPass: 10 * minute)
        phone.setClock(by: -jump)
        if restartsProcess { phone.launch() }
        record(thenPass: minute)
        expect(await ages(), [11 * minute, minute], "Put right by \(-jump)")
      }
    }
  }

  func testAJumpBeforeConfigureCounts() async {
    let client = phone.launch(nil)
    record(thenPass: minute)
    phone.setClock(by: 3 * .day)
    client.configure(phone.setup())
    expect(await ages(), [minute])
  }

  func testNeitherSleepNorARestartIsAJump() async {
    for upAfterwards in [minute, 30 * .day] {
      record(thenPass: 3 * .day)
      phone.restart(after: .hour)
      phone.now.value += upAfterwards
      expect(await ages(), [3 * .day + .hour + upAfterwards])
    }
  }

  func testAJumpThatWasSeenOutlivesARestart() async {
    phone.setClock(by: -3 * .day)
    record(thenPass: minute)
    phone.setClock(by: 3 * .day)
    record(thenPass: minute)
    phone.restart(after: .hour)
    expect(await ages(), [.hour + 2 * minute, .hour + minute])
  }

  func testAJumpAfterARestartCorrectsTheEventsBeforeIt() async {
    phone.setClock(by: -3 * .day)
    record(thenPass: minute)
    phone.restart(after: .hour)
    record(thenPass: minute)
    phone.setClock(by: 3 * .day)
    expect(await ages(), [.hour + 2 * minute, minute])
  }

  func testAnImpossibleJumpDuringARestartDatesEventsAtTheRestart() async {
    let toEpoch = -phone.now.value
    for jump in [-3 * .day, toEpoch + 3 * .day, -toEpoch] {
      phone.now.value += .hour
      record(thenPass: minute)
      phone.restart(after: .hour)
      phone.setClock(by: jump)
      phone.now.value += 5 * minute
      expect(await ages(), [5 * minute], "Set by \(jump)")
    }
  }

  func testWithoutABootIdAJumpIsSeenIfNoRestartCouldExplainIt() async {
    phone.now.value += 4 * .day
    for jump in [3 * .day, -30 * .day] {
      record(thenPass: minute)
      phone.setClock(by: jump)
      phone.boot.value = UUID().uuidString
      phone.launch()
      expect(await ages(), [minute], "Set by \(jump)")
    }
  }

  func testAnEventRefusedAsTooOldIsOfferedOnceWithItsOwnTime() async {
    let time = phone.now.value
    record(thenPass: minute)
    phone.restart(after: .hour)
    phone.setClock(by: 900 * .day)
    let body = #"{"accepted":0,"duplicates":0,"rejected":[{"index":0,"code":"too_old","message":"Old."}]}"#
    phone.reply.value = { _ in Reply(body: body) }
    expect(await Tessera.flush(), true)
    expect(phone.batches.value.map(\.sentAt), [phone.now.value, nil])
    expect(phone.batches.value.last?.events.map(\.at), [time])
  }

  func testAQueueFromTheFirstReleaseIsSentAsItWasDated() async throws {
    let (at, id) = (phone.now.value - .day, UUID())
    let device = #"{"platform":"ios","appVersion":"1.0","debug":false}"#
    let entry = #"{"device":\#(device),"event":{"id":"\#(id)","type":"open","at":\#(at)}}"#
    try phone.queue.folder.write(Data(entry.utf8), as: "\(at)_open_\(id).json")
    record(thenPass: minute)
    expect(await ages(), [.day + minute, minute])
    expect(phone.queue.names, [])
  }

  func testTheRealUptimeRunsInMilliseconds() async throws {
    let before = Clocks.read()
    try await Task.sleep(nanoseconds: 50_000_000)
    let after = Clocks.read()
    XCTAssert((49..<Milliseconds.hour).contains(after.uptime - before.uptime))
    expect(after.boot, before.boot)
  }
}
