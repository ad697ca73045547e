import XCTest

@testable import Tessera

/// Who the device is and whether it may send, through locks, upgrades and backups.
final class ConsentTests: PhoneTestCase {
  /// What release 0.1.0 left behind.
  private func installTheRelease(id: String, isOptedOut: Bool = false) throws {
    try FileManager.default.removeItem(at: phone.folder.url)
    try phone.folder.write(Data(id.utf8), as: "device-id")
    phone.defaults.values.value = ["tessera.deviceId": id]
    if isOptedOut { phone.defaults["tessera.optOut"] = "1" }
  }

  private func visit() async {
    let client = phone.launch()
    Tessera.handle(tapped)
    client.becameActive(read: { ([], []) }, linksChanged: {})
    await phone.wait(.hour)
  }

  private var requests: Int { phone.batches.value.count + phone.linkRequests.value.count }

  func testAnOptOutHoldsWhileTheDefaultsReadAsEmpty() async {
    Tessera.setOptOut(true)
    phone.defaults.values.value = [:]
    for _ in 0..<2 { await visit() }
    expect(requests, 0)
    expect(Tessera.isOptedOut, true)
  }

  func testAfterAnUpgradeNothingIsSentUntilTheDefaultsCanBeRead() async throws {
    for isOptedOut in [true, false] {
      try installTheRelease(id: "old", isOptedOut: isOptedOut)
      let defaults = phone.defaults.values.value
      phone.defaults.values.value = [:]
      await visit()
      expect(requests, 0)
      expect(phone.defaults.values.value, [:])
      expect(Tessera.client.setup?.backOff.isFailing, false)

      phone.defaults.values.value = defaults
      await phone.wait(.day)
      expect(phone.received.value.contains { $0.type == "tap" }, !isOptedOut)
      expect(phone.queue.names, [])
    }
  }

  func testAProcessThatBeganOnALockedPhoneTrustsNoEmptyDefaults() async throws {
    let defaults = phone.defaults.values.value
    phone.defaults.values.value = [:]
    let unlock = try phone.lock("consent", "device-id")
    await visit()
    unlock()
    await phone.wait(.day)
    expect(requests, 0)

    phone.defaults.values.value = defaults
    await phone.wait(.day)
    expect(phone.received.value.filter { $0.type == "tap" }.count, 1)
    expect(phone.batches.value.first?.device.id, defaults["tessera.deviceId"])
  }

  func testTheFolderIsKeptOutOfBackups() { expect(phone.notBackedUp.value, [phone.folder.url]) }

  func testAnExistingInstallKeepsItsIdForJavaScriptToo() throws {
    try installTheRelease(id: "old")
    for _ in 0..<2 { phone.launch() }
    expect([Tessera.deviceId, phone.defaults["tessera.deviceId"]], ["old", "old"])
  }

  func testARestoredPhoneIsANewDeviceWithTheSameConsent() async throws {
    try installTheRelease(id: "old", isOptedOut: true)
    phone.launch()
    // A backup has the defaults, and not the folder.
    try FileManager.default.removeItem(at: phone.folder.url)
    phone.launch()
    let shared = try XCTUnwrap(phone.defaults["tessera.deviceId"])
    XCTAssertNotEqual(shared, "old")
    phone.launch()
    expect(Tessera.deviceId, shared)
    expect(Tessera.isOptedOut, true)
  }
}
