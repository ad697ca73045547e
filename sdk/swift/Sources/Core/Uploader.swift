import Foundation

/// Decides when the queue is sent.
actor Uploader {
  private let setup: Setup
  private let environment: Environment
  private let sender: Sender
  private let nextFlush = Guarded<Milliseconds?>(nil)
  private let assertions = Guarded(0)
  private var lastTurn: Task<Bool, Never>?

  init(_ setup: Setup, _ environment: Environment) {
    self.setup = setup
    self.environment = environment
    sender = Sender(setup: setup, environment: environment)
  }

  /// Taps and tokens go at once, since the process may be suspended within a second. The rest share a request.
  nonisolated func plan(for events: [Event]) {
    let pause = setup.backOff.remaining(at: environment.now())
    let hasToken = events.contains { $0.pushToken != nil }
    if hasToken { run(after: 0, keepingAwake: true) { await self.sendTokens() } }
    let isUrgent = hasToken || events.contains { $0.type == .tap }
    // A tally alone makes no request, and no process is kept running through a back-off.
    flush(after: max(pause, isUrgent ? 0 : .second), keepingAwake: pause == 0 && !setup.queue.names.isEmpty)
  }

  func flush() async -> Bool {
    await inTurn { [self] in
      let isDone = await sendQueue()
      let least: Milliseconds = setup.identity.consent == .unknown ? 60 * .second : .second
      if !isDone { flush(after: max(least, setup.backOff.remaining(at: environment.now()))) }
      return isDone
    }
  }

  /// Does nothing if one is planned by then.
  private nonisolated func flush(after delay: Milliseconds, keepingAwake: Bool = false) {
    let now = environment.now()
    let isPlanned = nextFlush.update { planned in
      if let planned, (now...now + delay).contains(planned) { return true }
      planned = now + delay
      return false
    }
    // The planned one may hold no assertion.
    if isPlanned, !keepingAwake || assertions.value > 0 { return }
    run(after: delay, keepingAwake: keepingAwake) {
      self.nextFlush.value = nil
      _ = await self.flush()
    }
  }

  private nonisolated func run(
    after delay: Milliseconds, keepingAwake: Bool, _ work: @escaping Environment.Work
  ) {
    guard keepingAwake else { return environment.schedule(delay, work) }
    let finish = environment.keepRunning()
    assertions.update { $0 += 1 }
    environment.schedule(delay) {
      await work()
      self.assertions.update { $0 -= 1 }
      finish()
    }
  }

  private func inTurn(_ work: @escaping @Sendable () async -> Bool) async -> Bool {
    let previous = lastTurn
    let turn = Task {
      _ = await previous?.value
      return await work()
    }
    lastTurn = turn
    return await turn.value
  }

  /// One try for each new token, since without it no push can be sent. A failure leaves the back-off as it is.
  private func sendTokens() async {
    let sent = await inTurn { [setup, environment, sender] in
      // Asked only now, since an upload that was under way may have failed meanwhile.
      guard setup.backOff.remaining(at: environment.now()) > 0 else { return false }
      return (try? await sender.sendQueue { $0.pushToken != nil }) != nil
    }
    if sent { _ = await flush() }
  }

  private func sendQueue() async -> Bool {
    // The JavaScript SDK can opt out, but cannot reach these files.
    if setup.identity.consent == .refused {
      setup.tallies.removeAll()
      setup.queue.removeAll()
    }
    setup.queue.removeDrafts(before: setup.clock.read(environment.clocks).time - .hour)
    setup.tallies.closeDays(otherThan: environment.day(of: environment.now()))
    if setup.queue.names.isEmpty { return true }
    // Consent that cannot be read is this process's trouble, and no reason for the others to back off.
    if setup.identity.consent == .unknown || setup.backOff.remaining(at: environment.now()) > 0 {
      return false
    }
    do {
      // Tallies stay open until the server answers again, or every retry would make events of them.
      if setup.backOff.isFailing { try await sender.sendQueue() }
      setup.tallies.closeAll()
      try await sender.sendQueue()
      return true
    } catch {
      let failure = error as? Sender.Failure
      environment.warn("Events are kept for later. \(failure?.message ?? error.localizedDescription)")
      setup.backOff.fail(at: environment.now(), retryAfter: failure?.retryAfter)
      return false
    }
  }
}
