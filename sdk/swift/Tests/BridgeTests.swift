#if os(Linux)
  import WidgetKit
  import XCTest

  @testable import Tessera

  final class BridgeTests: PhoneTestCase {
    private typealias Object = [String: Any]

    private func configure() throws {
      let group = "group.\(UUID())"
      let container = FileManager.default.temporaryDirectory.appendingPathComponent(group)
      try FileManager.default.createDirectory(at: container, withIntermediateDirectories: true)
      addTeardownBlock { try FileManager.default.removeItem(at: container) }
      phone.launch(nil)
      TesseraBridge.configure(
        settings: """
          {"server": "https://tessera.test", "key": "key", "appGroup": "\(group)", "awaitsAdoption": true,
           "kinds": {"Voltra_Widget_stocks": "Stocks"}}
          """)
      WidgetCenter.shared.widgets = nil
      ControlCenter.shared.controls = nil
    }

    private func text(_ json: Any?) throws -> String {
      let data = try JSONSerialization.data(
        withJSONObject: json ?? NSNull(), options: [.fragmentsAllowed, .sortedKeys])
      return String(decoding: data, as: UTF8.self)
    }

    func testTheRecordedCalls() async throws {
      try configure()
      let file = URL(fileURLWithPath: #filePath).appendingPathComponent("../../../vectors/calls.json")
        .standardized
      for call in try XCTUnwrap(JSONSerialization.jsonObject(with: Data(contentsOf: file)) as? [Object]) {
        let name = call["name"] as! String
        if name == "checkWidgets" {
          WidgetCenter.shared.widgets = [WidgetInfo(kind: "Stocks", family: .systemSmall)]
        }
        phone.bodies.value = []
        expect(try TesseraBridge.call(name, text(call["arguments"])), try text(call["result"]), name)
        await phone.wait(2 * .second)

        let sent = try phone.bodies.value.flatMap {
          (try JSONSerialization.jsonObject(with: $0) as! Object)["events"] as! [Object]
        }
        let wanted = (call["appleEvents"] ?? call["events"]) as! [Object]
        let found = zip(sent, wanted).map { event, fields in event.filter { fields.keys.contains($0.key) } }
        expect(sent.count, wanted.count, name)
        expect(try text(found).lowercased(), try text(wanted).lowercased(), name)
      }
    }

    func testAWrongCallIsNamedAndDoesNothing() async throws {
      for (name, arguments, problem) in [
        ("recordGoal", #"{"name": "buy", "amount": 1}"#, #""recordGoal" takes no argument "amount"."#),
        ("recordGoal", #"{"title": "buy"}"#, #"The argument "name" is missing."#),
        ("recordGoal", #"{"name": 1}"#, #"The argument "name" is not of the right type."#),
        ("goal", "{}", #"There is no call "goal"."#),
      ] {
        XCTAssertThrowsError(try TesseraBridge.call(name, arguments)) { expect("\($0)", problem) }
      }
      expect(await phone.delivered().count, 0)
    }

    func testNothingIsSentUntilTheOldDeviceIsAdopted() async throws {
      for (adopted, types) in [
        (#"{"deviceId": "old"}"#, ["open", "snapshot"]), (#"{"isOptedOut": true}"#, []),
      ] {
        try configure()
        (phone.batches.value, phone.received.value) = ([], [])
        WidgetCenter.shared.widgets = [WidgetInfo(kind: "Voltra_Widget_stocks", family: .systemSmall)]
        Tessera.appBecameActive()
        await phone.wait(.hour)
        expect(phone.batches.value.count, 0)

        for arguments in [adopted, #"{"deviceId": "later"}"#] {
          _ = try TesseraBridge.call("adopt", arguments)
        }
        await phone.wait(10 * .second)
        expect(Set(phone.received.value.map(\.type)), Set(types))
        XCTAssert(phone.batches.value.allSatisfy { $0.device.id == "old" })
        XCTAssert(phone.received.value.compactMap(\.widgets).allSatisfy { $0.map(\.kind) == ["Stocks"] })
      }
    }
  }
#endif
