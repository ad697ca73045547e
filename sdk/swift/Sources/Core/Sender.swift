import Foundation

/// Sends the queue. An event is deleted only once the server has answered for it.
///
/// The app and an extension may both send one event; the server drops the second by its id.
struct Sender: Sendable {
  private struct Receipt: Decodable {
    let accepted: UInt16
    let duplicates: UInt16
    let rejected: [Problem]

    /// Nil unless the answer accounts for every event. A captive portal answers 200 too.
    init?(_ answer: Server.Answer, for count: Int) {
      guard answer.status == 200, let receipt = answer.json(Self.self),
        Int(receipt.accepted) + Int(receipt.duplicates) + receipt.rejected.count == count
      else { return nil }
      self = receipt
    }
  }

  private struct Refusal: Decodable { let error: Problem }

  private struct Problem: Decodable {
    let code: String
    let message: String
    let field: String?

    var concernsRequest: Bool { field == "sentAt" || field?.hasPrefix("device") == true }
  }

  struct Failure: Error {
    let message: String
    let retryAfter: Milliseconds?
  }

  private static let batchSize = 100

  let setup: Setup
  let environment: Environment

  func sendQueue(where isWanted: (Event) -> Bool = { _ in true }) async throws {
    let (names, deviceId) = (setup.queue.names, try setup.identity.deviceId())
    var unwanted = Set<String>()
    for start in stride(from: 0, to: names.count, by: Self.batchSize) {
      let entries = names[start...].prefix(Self.batchSize).compactMap { try? setup.queue.entry(named: $0) }
      unwanted.formUnion(entries.filter { !isWanted($0.event) }.map(\.name))
      for (var device, entries) in Dictionary(grouping: entries.filter { isWanted($0.event) }, by: \.device) {
        device.id = deviceId
        try await send(entries, from: device)
      }
    }
    // What is left could not be read or deleted. It held up no other event, and must not cause a busy loop.
    guard Set(names).subtracting(unwanted).isDisjoint(with: setup.queue.names) else {
      throw CocoaError(.fileReadUnknown)
    }
  }

  /// Dates each event by its age and the present wall clock, which the server corrects through `sentAt`.
  private func batch(of entries: [EventQueue.Entry], from device: Device) -> Batch {
    let now = setup.clock.read(environment.clocks)
    let wall = now.clocks.wall
    let (sentAt, times) = timesToSend(entries.map { wall - (now.time - $0.time) }, at: wall)
    let events = zip(entries, times).map { entry, at in
      var event = entry.event
      event.at = at
      return Batch.Flat(event: event)
    }
    return Batch(device: device, sentAt: sentAt, events: events)
  }

  private func send(_ entries: [EventQueue.Entry], from device: Device) async throws {
    guard setup.identity.consent == .given else { return }
    var answer = try await setup.server.post("events", batch(of: entries, from: device))
    // A clock that was set while the phone restarted gives a wrong age, though the event's own time may be right.
    if Receipt(answer, for: entries.count)?.rejected.contains(where: { $0.code == "too_old" }) == true {
      let asRecorded = Batch(device: device, sentAt: nil, events: entries.map { .init(event: $0.event) })
      answer = try await setup.server.post("events", asRecorded)
    }

    if let receipt = Receipt(answer, for: entries.count) {
      for problem in receipt.rejected { environment.warn("An event was rejected. \(problem.message)") }
      setup.backOff.succeed()
      return setup.queue.remove(entries)
    }

    let problem = answer.json(Refusal.self)?.error
    let message = "The server answered \(answer.status): \(problem?.message ?? "not as Tessera does.")"
    let blamesAnEvent = [400, 413, 422].contains(answer.status) && problem?.concernsRequest == false
    // A proxy's 413 is a reason for smaller batches, though never for dropping an event.
    if entries.count > 1, blamesAnEvent || answer.status == 413 {
      try await send(Array(entries[..<(entries.count / 2)]), from: device)
      try await send(Array(entries[(entries.count / 2)...]), from: device)
    } else if blamesAnEvent {
      environment.warn("An event was dropped. \(message)")
      setup.queue.remove(entries)
    } else {
      throw Failure(message: message, retryAfter: answer.retryAfter)
    }
  }
}
