import XCTest

@testable import Tessera

/// A process that was woken for a tap or a token may be suspended within a second.
final class UrgentTests: PhoneTestCase {
  private func reportToken(_ byte: UInt8) {
    Tessera.client.recordActivity(
      .init(state: .started, id: "A", kind: "Ride", token: PushToken(Data([byte]), .production)))
  }

  func testTapsAndTokensGoAtOnceUnderAnAssertion() async {
    phone.reply.value = { [phone] _ in
      expect(phone.assertions.value > 0, true)
      return nil
    }
    for count in 0..<2 {
      if count == 0 { Tessera.handle(tapped) } else { reportToken(1) }
      await phone.wait(0)
      expect(phone.received.value.count, count + 1)
      expect(phone.assertions.value, 0)
    }
  }

  func testTheFirstRefreshKeepsTheExtensionRunningAndATallyDoesNot() async {
    for held in [1, 0] {
      Tessera.client.record(Event(type: .refresh, labels: Labels(kind: "Stocks")))
      expect(phone.assertions.value, held)
      await phone.wait(.second)
    }
    expect(phone.received.value.count, 1)
  }

  func testATokenIsTriedThoughTheUploadBeforeItFails() async {
    phone.reply.value = { events in
      guard events[0].type == "goal" else { return nil }
      Tessera.client.recordStartToken(PushToken(Data([1]), .production)!, kind: "Ride")
      return .refusal(503)
    }
    recordGoals(1)
    await phone.wait(.second)
    expect(phone.received.value.map(\.pushToken), ["01"])
  }

  func testOnlyATokenIsTriedDuringABackOff() async {
    phone.reply.value = { _ in .refusal(503, headers: ["Retry-After": "3600"]) }
    recordGoals(1)
    await phone.wait(.second)
    Tessera.handle(tapped)
    reportToken(1)
    await phone.wait(60 * .second)
    expect(phone.batches.value.map { $0.events.map(\.type) }, [["goal"], ["activity"]])
    expect(phone.assertions.value, 0)

    phone.reply.value = { _ in nil }
    reportToken(2)
    await phone.wait(0)
    expect(phone.received.value.map { $0.pushToken ?? $0.type }, ["01", "02", "goal", "tap"])
  }
}
