import XCTest

@testable import Tessera

final class LinkTests: PhoneTestCase {
  private static func link(token: String) -> SignedLink {
    SignedLink(
      destination: "myapp://a", kind: "A", surface: "widget", region: nil, family: nil, variant: nil,
      config: [:], token: token)
  }

  private func token(of client: Client) -> String? {
    LinkText(client.link("myapp://a", Labels(kind: "A"))).marker?.value.cut(at: "~").before
  }

  private func fetch(_ links: [SignedLink]) async throws -> Bool? {
    let body = String(decoding: try JSONEncoder().encode(["links": links]), as: UTF8.self)
    phone.linksReply.value = Reply(body: body, headers: ["ETag": "\"v1\""])
    return await Tessera.client.setup?.catalog.refresh()
  }

  func testFetchedLinksReplaceGeneratedOnesInARunningExtension() async throws {
    let widget = phone.launch(phone.setup(links: [Self.link(token: "generated")]))
    phone.launch()
    expect(token(of: widget), "generated")
    expect(try await fetch([Self.link(token: "fetched")]), true)
    expect(token(of: widget), "fetched")
    expect(try await fetch([Self.link(token: "fetched")]), false)
    expect(try await fetch([]), true)
    expect(token(of: widget), "", "A revoked link is no longer used.")
  }

  func testAShippedArmReplacesTheDevicesOwnUntilItIsTakenBack() async {
    enum Rows: String {
      case plain = "plain-rows"
      case arrow = "arrow-rows"
    }
    let widget = phone.launch()
    let own = widget.variant(of: "rows", among: [Rows.plain, .arrow])
    let other: Rows = own == .plain ? .arrow : .plain
    phone.launch()
    for (shipped, arm) in [
      (#"{"rows":"\#(other.rawValue)"}"#, other), (#"{"rows":"new"}"#, own), ("{}", own),
    ] {
      phone.linksReply.value = Reply(body: #"{"links":[],"shipped":\#(shipped)}"#)
      expect(await Tessera.client.setup?.catalog.refresh(), true)
      expect(widget.variant(of: "rows", among: [Rows.plain, .arrow]), arm)
      expect(widget.variant(of: "rows", among: ["plain-rows", "arrow-rows"]), arm?.rawValue)
    }
  }

  func testAnAnswerThatIsNoListKeepsTheLinks() async throws {
    _ = try await fetch([Self.link(token: "fetched")])
    for reply in [Reply(status: 304, body: ""), Reply(body: "<html>"), .refusal(500)] {
      phone.linksReply.value = reply
      expect(await Tessera.client.setup?.catalog.refresh(), false)
      expect(token(of: Tessera.client), "fetched")
      expect(phone.linkRequests.value.last?.value(forHTTPHeaderField: "If-None-Match"), "\"v1\"")
    }
  }

  func testLinksFetchedWithAnotherKeyAreNotUsed() async throws {
    _ = try await fetch([Self.link(token: "staging")])
    expect(token(of: phone.launch(phone.setup(key: "production"))), "")
  }

  func testALinkBuiltTwiceAndStrippedIsTheDestination() {
    let twice = Tessera.link(Tessera.link(URL(string: "myapp://a")!, .init(kind: "Old")), .init(kind: "New"))
    let opened = Tessera.handle(twice)
    expect(twice.absoluteString.components(separatedBy: "_tsr").count, 2)
    expect(opened.url.absoluteString, "myapp://a")
    expect(opened.labels, Labels(kind: "New"))
  }

  func testAwkwardLabelsComeBack() {
    let texts = ["\"\\/\n\t\u{1}\u{7f}\u{2028}", "\u{301}~#&", "'); drop table", "__proto__", "每日诗词 🏠"]
    for text in texts {
      let labels = Labels(
        kind: text, surface: .control, family: "f", region: text, config: [text: text], variant: text,
        activityId: "1", widgetId: "2")
      expect(Tessera.handle(Tessera.link(tapped, labels)).labels, labels)
    }
  }

  func testTwoHooksSeeOneTapAndARepeatedUploadHasTheSameIds() async {
    Tessera.handle(tapped)
    phone.now.value += 200
    expect(Tessera.handle(tapped).labels?.kind, "Stocks")
    Tessera.client.enteredBackground()
    phone.now.value += 4800
    Tessera.handle(tapped)

    phone.reply.value = { _ in throw URLError(.networkConnectionLost) }
    await Tessera.flush()
    phone.reply.value = { _ in nil }
    await phone.wait(10 * .second)
    let uploads = phone.batches.value.map { $0.events.map(\.id) }
    expect(uploads.map(\.count), [2, 2])
    expect(uploads.first, uploads.last)
  }

  func testATapBeforeConfigureIsKeptWithItsTime() async {
    let client = phone.launch(nil)
    let time = phone.now.value
    expect(Tessera.handle(tapped).url.absoluteString, "myapp://stock/AAPL")
    await phone.wait(5 * .second)
    client.configure(phone.setup())
    await phone.wait(.second)
    expect(phone.received.value.map(\.at), [time])
  }
}
