import XCTest

@testable import Tessera

final class VectorTests: PhoneTestCase {
  private typealias Object = [String: Any]

  private func vectors(_ name: String) throws -> [Object] {
    let file = URL(fileURLWithPath: #filePath).appendingPathComponent("../../../vectors/\(name).json")
      .standardized
    let vectors = try XCTUnwrap(JSONSerialization.jsonObject(with: Data(contentsOf: file)) as? [Object])
    XCTAssertFalse(vectors.isEmpty)
    return vectors
  }

  func testMarking() throws {
    for vector in try vectors("mark") {
      let list = try JSONSerialization.data(withJSONObject: vector["links"]!)
      phone.launch(phone.setup(links: try JSONDecoder().decode([SignedLink].self, from: list)))
      let destination = try XCTUnwrap(Tessera.url(vector["destination"] as! String))
      let url = Tessera.link(destination, Labels(json: vector["labels"] as! Object))
      expect(url.absoluteString, vector["url"] as! String, vector["name"] as! String)
    }
  }

  func testMatching() throws {
    for vector in try vectors("match") {
      let matches = LinkText(vector["url"] as! String).matches(vector["destination"] as! String)
      expect(matches, vector["matches"] as! Bool, "\(vector)")
    }
  }

  func testReading() async throws {
    for vector in try vectors("read") {
      let (name, url, tap) = (vector["name"] as! String, vector["url"] as! String, vector["tap"] as? Object)
      phone.received.value = []
      let opened = Tessera.handle(URL(string: url)!)
      await phone.wait(2 * .second)
      expect(opened.url.absoluteString, tap?["destination"] as? String ?? url, name)
      expect(opened.labels, (tap?["labels"] as? Object).map(Labels.init(json:)), name)
      expect(phone.received.value.map(\.url), tap.map { [$0["sent"] as? String] } ?? [], name)
    }
  }

  func testShortening() async throws {
    for vector in try vectors("shorten") {
      phone.received.value = []
      let client = phone.launch(nil)
      Tessera.handle(URL(string: vector["url"] as! String)!)
      client.configure(phone.setup(pathSegments: vector["segments"] as? Int))
      expect(await phone.delivered().map(\.url), [vector["sent"] as? String], vector["name"] as! String)
    }
  }

  func testClocks() throws {
    for vector in try vectors("clock") {
      let name = vector["name"] as! String
      let sent = timesToSend(vector["recorded"] as! [Milliseconds], at: vector["now"] as! Milliseconds)
      expect(sent.sentAt, vector["sentAt"] as! Milliseconds, name)
      expect(sent.times, vector["times"] as! [Milliseconds], name)
    }
  }

  func testVariants() throws {
    for vector in try vectors("variant") {
      let arms = Array(0..<(vector["arms"] as! Int))
      let arm = Tessera.arm(
        of: vector["experiment"] as! String, among: arms, for: vector["deviceId"] as! String)
      expect(arm, vector["index"] as? Int, "\(vector)")
    }
  }
}
