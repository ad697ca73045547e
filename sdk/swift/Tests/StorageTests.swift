import XCTest

@testable import Tessera

final class StorageTests: PhoneTestCase {
  func testAFullQueueDropsRefreshesFirstAndThenTheOldest() throws {
    func add(_ type: Event.Kind, at: Int) -> EventQueue.Entry {
      .init(device: Device(), event: Event(type: type, at: Milliseconds(1000 + at)))
    }
    let entries = (0..<1000).map { add($0 == 500 || $0 == 600 ? .refresh : .tap, at: $0) }
    for entry in entries { try phone.queue.folder.write(Data(), as: entry.name) }

    for (count, dropped) in [500, 600, 0].enumerated() {
      XCTAssert(phone.queue.names.contains(entries[dropped].name))
      try phone.queue.add(add(.goal, at: 1000 + count))
      XCTAssertFalse(phone.queue.names.contains(entries[dropped].name))
      expect(phone.queue.names.count, 1000)
    }
  }

  func testAnUnreadableIdIsKeptAndEventsWaitForIt() async throws {
    let id = Tessera.deviceId
    let (defaults, unlock) = (phone.defaults.values.value, try phone.lock("device-id"))
    phone.defaults.values.value = [:]

    phone.launch()
    Tessera.handle(tapped)
    expect(Tessera.deviceId, nil)
    expect(Tessera.variant(of: "layout", among: ["a", "b"]), nil)
    expect(await Tessera.flush(), false)

    unlock()
    phone.defaults.values.value = defaults
    await phone.wait(60 * .second)
    expect(phone.batches.value.map(\.device.id), [try XCTUnwrap(id)])
  }

  func testEventsWaitInMemoryWhileStorageRefusesThem() async throws {
    try phone.folder.write(Data(), as: "events")
    recordGoals(2)
    expect(await Tessera.flush(), false)
    phone.folder.remove("events")
    expect(await phone.delivered().map(\.name), ["0", "1"])
  }

  func testFirstStartsAtOnceAgreeOnOneId() {
    for round in 0..<20 {
      let (folder, ids) = (phone.folder.subfolder("\(round)"), Guarded<[String?]>([]))
      DispatchQueue.concurrentPerform(iterations: 8) { _ in
        let id = try? Identity(folder: folder, defaults: MemoryDefaults()).deviceId()
        ids.update { $0.append(id) }
      }
      XCTAssertNotNil(ids.value[0])
      expect(Set(ids.value).count, 1)
    }
  }

  func testAnEmptyIdFileIsReplaced() throws {
    try phone.folder.write(Data(), as: "device-id")
    expect(Tessera.deviceId?.count, 36)
  }

  func testJavaScriptAndSwiftAreOneDevice() async {
    expect(Tessera.deviceId, phone.defaults["tessera.deviceId"] ?? "none")
    phone.defaults["tessera.deviceId"] = "from-javascript"
    expect(Tessera.deviceId, "from-javascript")
    phone.defaults.values.value = [:]
    expect(Tessera.deviceId, "from-javascript")

    recordGoals(1)
    phone.defaults["tessera.optOut"] = "1"
    expect(await phone.delivered().count, 0)
    expect(phone.queue.names, [])
  }

  func testOptingOutDiscardsAndLastsUntilUndone() async {
    recordGoals(1)
    Tessera.setOptOut(true)
    expect(phone.queue.names, [])

    let client = phone.launch()
    expect(Tessera.isOptedOut, true)
    expect(Tessera.handle(tapped).url.absoluteString, "myapp://stock/AAPL")
    client.becameActive(read: { ([], []) }, linksChanged: {})
    expect(phone.queue.names, [])
    await phone.wait(.hour)
    expect(phone.batches.value.count + phone.linkRequests.value.count, 0)

    Tessera.setOptOut(false)
    Tessera.recordGoal("after")
    expect(await phone.delivered().map(\.name), ["after"])
  }

  func testOptingOutBeforeConfigureCounts() async {
    let client = phone.launch(nil)
    Tessera.setOptOut(true)
    Tessera.handle(tapped)
    client.configure(phone.setup())
    expect(Tessera.isOptedOut, true)
    expect(await phone.delivered().count, 0)
  }

  func testResetStartsANewDeviceWithAnEmptyQueue() async throws {
    let old = Tessera.deviceId
    recordGoals(1)
    Tessera.reset()
    let new = try XCTUnwrap(phone.defaults["tessera.deviceId"])
    XCTAssertNotEqual(new, old)
    expect(try phone.folder.read("device-id"), Data(new.utf8))
    expect(await phone.delivered().count, 0)
  }

  func testThePrivacyManifestDeclaresDefaultsAndUptimeAndNoTracking() throws {
    let file = URL(fileURLWithPath: #filePath).appendingPathComponent("../../Sources/PrivacyInfo.xcprivacy")
      .standardized
    let manifest =
      try PropertyListSerialization.propertyList(from: Data(contentsOf: file), format: nil) as? [String: Any]
    let apis = manifest?["NSPrivacyAccessedAPITypes"] as? [[String: Any]]
    expect(manifest?["NSPrivacyTracking"] as? Bool, false)
    expect(apis?.map { $0["NSPrivacyAccessedAPITypeReasons"] as? [String] }, [["1C8F.1"], ["35F9.1"]])
  }
}
