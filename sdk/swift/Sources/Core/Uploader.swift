import Foundation

/// Empties the queue. An event is deleted only once the server has answered for it.
///
/// The app and an extension may both send one event; the server drops the second by its id.
actor Uploader {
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

  private struct Failure: Error {
    let message: String
    let retryAfter: Milliseconds?
  }

  private static let batchSize = 100

  private let setup: Setup
  private let environment: Environment
  private let nextFlush = Guarded<Milliseconds?>(nil)
  private var lastFlush: Task<Bool, Never>?

  init(_ setup: Setup, _ environment: Environment) {
    self.setup = setup
    self.environment = environment
  }

  /// Flushes after a second, so that a burst shares one request, or else when the back-off ends.
  nonisolated func flushSoon() {
    let now = environment.now()
    let due = now + max(.second, setup.backOff.remaining(at: now))
    let isPlanned = nextFlush.update { planned in
      if let planned, (now...due).contains(planned) { return true }
      planned = due
      return false
    }
    if isPlanned { return }
    environment.schedule(due - now) {
      self.nextFlush.value = nil
      _ = await self.flush()
    }
  }

  /// Flushes take turns.
  func flush() async -> Bool {
    let previous = lastFlush
    let flush = Task {
      _ = await previous?.value
      let isDone = await sendQueue()
      if !isDone { flushSoon() }
      return isDone
    }
    lastFlush = flush
    return await flush.value
  }

  private func sendQueue() async -> Bool {
    // The JavaScript SDK can opt out, but cannot reach these files.
    if setup.identity.isOptedOut {
      setup.tallies.removeAll()
      setup.queue.removeAll()
    }
    setup.queue.removeDrafts(before: setup.clock.read(environment.clocks).time - .hour)
    setup.tallies.closeDays(otherThan: environment.day(of: environment.now()))
    if setup.queue.names.isEmpty { return true }
    if setup.backOff.remaining(at: environment.now()) > 0 { return false }
    do {
      // Tallies stay open until the server answers again, or every retry would make events of them.
      if setup.backOff.isFailing { try await sendBatches() }
      setup.tallies.closeAll()
      try await sendBatches()
      return true
    } catch {
      let failure = error as? Failure
      environment.warn("Events are kept for later. \(failure?.message ?? error.localizedDescription)")
      setup.backOff.fail(at: environment.now(), retryAfter: failure?.retryAfter)
      return false
    }
  }

  private func sendBatches() async throws {
    let (names, deviceId) = (setup.queue.names, try setup.identity.deviceId())
    for start in stride(from: 0, to: names.count, by: Self.batchSize) {
      let entries = names[start...].prefix(Self.batchSize).compactMap { try? setup.queue.entry(named: $0) }
      for (var device, entries) in Dictionary(grouping: entries, by: \.device) {
        device.id = deviceId
        try await send(entries, from: device)
      }
    }
    // What is left could not be read or deleted. It held up no other event, and must not cause a busy loop.
    guard Set(names).isDisjoint(with: setup.queue.names) else { throw CocoaError(.fileReadUnknown) }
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
    if setup.identity.isOptedOut { return }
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
