import XCTest

@testable import Tessera

final class OnEventTests: PhoneTestCase {
  private let heard = Guarded<[Tessera.RecordedEvent]>([])

  private func listen() { Tessera.onEvent { [heard] event in heard.update { $0.append(event) } } }

  func testEachEventIsHandedOverOnceWithItsLabels() async {
    let client = phone.launch(nil)
    listen()
    let labels = Labels(kind: "Stocks", region: "row-1", config: ["list": "Tech"])
    Tessera.handle(Tessera.link(URL(string: "myapp://a?secret=1")!, labels))
    client.configure(phone.setup())
    Tessera.recordAction("mute", .init(kind: "Mute", surface: .control), success: false)
    Tessera.recordGoal("buy", value: 4.5)
    client.recordStartToken(PushToken(Data([1]), .sandbox)!, kind: "Ride")
    client.becameActive(read: { ([Installed(kind: "Stocks")], [Installed(kind: "Mute")]) }, linksChanged: {})
    await phone.wait(.hour)

    expect(heard.value.map(\.type), ["tap", "action", "goal", "open", "snapshot"])
    expect(heard.value[0].labels, labels)
    expect(
      heard.value.map(\.properties),
      [
        ["kind": "Stocks", "surface": "widget", "region": "row-1", "config.list": "Tech"],
        ["kind": "Mute", "surface": "control", "name": "mute", "success": "false"],
        ["name": "buy", "value": "4.5"], [:], ["installed": "Mute,Stocks"],
      ])
  }

  func testNothingIsHandedOverAfterAnOptOut() {
    listen()
    Tessera.setOptOut(true)
    Tessera.handle(tapped)
    expect(heard.value.count, 0)
  }

  func testAHandlerMayRecord() async {
    Tessera.onEvent { if $0.type == "tap" { Tessera.recordGoal("arrived") } }
    Tessera.handle(tapped)
    expect(await phone.delivered().map(\.type), ["tap", "goal"])
  }
}
