import Foundation

/// Decides what becomes an event. It exists before `configure`, since a URL can arrive first.
final class Client: Sendable {
  typealias ReadInstalled = @Sendable () async -> (widgets: [Installed]?, controls: [Installed]?)

  private struct State: Sendable {
    var configured: (setup: Setup, uploader: Uploader)?
    var afterConfigure: [@Sendable (Setup) -> Void] = []
    /// Events from before `configure`, or while storage refuses them.
    var unwritten: [(event: Event, uptime: Milliseconds)] = []
    var lastEventUptime = Milliseconds.min
    var lastTap: (url: String?, at: Milliseconds)?
    var isInForeground = false
    /// By kind. The system does not give them again after a reset or an opt-in.
    var startTokens: [String: PushToken] = [:]
    var onEachVisit: [@Sendable () -> Void] = []
  }

  let environment: Environment
  let onEvent = Guarded<@Sendable (Tessera.RecordedEvent) -> Void>({ _ in })
  private let state = Guarded(State())

  init(_ environment: Environment) { self.environment = environment }

  var setup: Setup? { state.value.configured?.setup }

  /// Only the first call counts. Tells whether this was it.
  @discardableResult
  func configure(_ setup: Setup) -> Bool {
    let waiting: [@Sendable (Setup) -> Void]? = state.update { state in
      guard state.configured == nil else { return nil }
      state.configured = (setup, Uploader(setup, environment))
      defer { state.afterConfigure = [] }
      return state.afterConfigure
    }
    guard let waiting else { return false }
    do {
      try setup.folder.create()
      try environment.excludeFromBackups(setup.folder.url)
    } catch {
      environment.warn("Its folder could not be kept out of backups. \(error.localizedDescription)")
    }
    for work in waiting { work(setup) }
    // After a restore, this replaces the other phone's id before the JavaScript SDK can use it.
    _ = try? setup.identity.deviceId()
    writeEvents()
    return true
  }

  func link(_ destination: String, _ labels: Labels) -> String {
    SignedLink.mark(destination, labels, using: setup?.catalog.links ?? [])
  }

  func record(_ event: Event) {
    let clocks = environment.clocks()
    state.update { state in
      // The server orders equal times by their random ids, which could put "dismissed" before "ended".
      let uptime = max(clocks.uptime, state.lastEventUptime + 1)
      state.lastEventUptime = uptime
      var event = event
      event.at = clocks.wall + uptime - clocks.uptime
      state.unwritten = (state.unwritten + [(event, uptime)]).suffix(EventQueue.capacity)
    }
    writeEvents()
  }

  /// Two hooks can see one launch, the second perhaps without its URL. Nobody taps twice in a second.
  func recordTap(url: String? = nil, labels: Labels? = nil) {
    let now = environment.now()
    let isRepeat = state.update { state in
      if let last = state.lastTap, abs(now - last.at) < .second, url == nil || url == last.url { return true }
      state.lastTap = (url, now)
      return false
    }
    if !isRepeat { record(Event(type: .tap, labels: labels, url: url)) }
  }

  func recordActivity(_ change: Activities.Change) {
    whenConfigured { [self] setup in
      if setup.identity.consent == .refused { return }
      setup.activities.event(for: change, at: environment.now()).map(record)
    }
  }

  func recordStartToken(_ token: PushToken, kind: String) {
    state.update { $0.startTokens[kind] = token }
    reportStartTokens()
  }

  func onEachVisit(_ work: @escaping @Sendable () -> Void) { state.update { $0.onEachVisit.append(work) } }

  /// An app also becomes active after an alert or Control Centre, which is no new visit.
  func becameActive(read: @escaping ReadInstalled, linksChanged: @escaping @Sendable () -> Void) {
    let wasInForeground = state.update { state in
      defer { state.isInForeground = true }
      return state.isInForeground
    }
    if wasInForeground { return }
    record(Event(type: .open))
    for work in state.value.onEachVisit { work() }
    checkWidgets(read, linksChanged: linksChanged)
  }

  /// Takes a snapshot, and with `linksChanged` also fetches the links.
  func checkWidgets(_ read: @escaping ReadInstalled, linksChanged: (@Sendable () -> Void)?) {
    environment.schedule(0) { [self] in
      // iOS lists no widgets just after boot. The server ignores that list if a second look corrects it.
      if await takeSnapshot(read)?.widgets == [] {
        environment.schedule(30 * .second) { [self] in _ = await takeSnapshot(read) }
      }
      guard let linksChanged, let setup, setup.identity.consent == .given,
        setup.backOff.remaining(at: environment.now()) == 0
      else { return }
      if await setup.catalog.refresh() { linksChanged() }
    }
  }

  /// Only the first call on an install counts. Tells whether this was it.
  func adopt(_ adoption: Adoption) throws -> Bool {
    guard let (setup, uploader) = state.value.configured else { throw Adoption.NotConfigured() }
    if setup.identity.hasAdopted { return false }
    try adoption.apply(to: setup, at: setup.clock.read(environment.clocks))
    uploader.plan(for: [])
    return true
  }

  func enteredBackground() { state.update { $0.isInForeground = false } }

  func flush() async -> Bool {
    writeEvents()
    return await state.value.configured?.uploader.flush() == true && state.value.unwritten.isEmpty
  }

  func setOptOut(_ isOptedOut: Bool) {
    if isOptedOut { state.update { $0.unwritten = [] } }
    whenConfigured { setup in
      setup.identity.setOptOut(isOptedOut)
      if isOptedOut { setup.forgetEvents() }
    }
    reportStartTokens()
  }

  func reset() {
    state.update { $0.unwritten = [] }
    whenConfigured { setup in
      setup.forgetEvents()
      setup.identity.reset()
    }
    reportStartTokens()
  }

  private func reportStartTokens() {
    whenConfigured { [self] setup in
      if setup.identity.consent == .refused { return }
      for (kind, token) in state.value.startTokens {
        setup.startTokens.event(for: token, kind: kind, deviceId: try? setup.identity.deviceId()).map(record)
      }
    }
  }

  private func takeSnapshot(_ read: ReadInstalled) async -> Event? {
    let (widgets, controls) = await read()
    guard let setup, setup.identity.consent != .refused, let id = try? setup.identity.deviceId() else {
      return nil
    }
    let event = setup.snapshots.event(
      widgets: widgets, controls: controls, deviceId: id, at: environment.now())
    event.map(record)
    return event
  }

  private func writeEvents() {
    guard let (setup, uploader) = state.value.configured else { return }
    let consent = setup.identity.consent
    // The JavaScript SDK can opt out, but cannot reach these files.
    if consent == .refused { setup.tallies.removeAll() }
    let (written, isWaiting): ([Event], Bool) = state.update { state in
      if consent == .refused { state.unwritten = [] }
      if state.unwritten.isEmpty { return ([], false) }
      let now = setup.clock.read(environment.clocks)
      let written = state.unwritten.prefix { event, uptime in
        (try? write(event, steadyAt: now.time - (now.clocks.uptime - uptime), to: setup)) != nil
      }
      state.unwritten.removeFirst(written.count)
      return (written.map { $0.event.renamingKinds(by: setup.kinds) }, !state.unwritten.isEmpty)
    }
    if isWaiting || !written.isEmpty { uploader.plan(for: written) }
    if consent == .given { written.compactMap(Tessera.RecordedEvent.init).forEach(onEvent.value) }
  }

  private func write(_ event: Event, steadyAt: Milliseconds, to setup: Setup) throws {
    var entry = EventQueue.Entry(
      device: setup.device, event: event.renamingKinds(by: setup.kinds), steadyAt: steadyAt)
    if let segments = setup.pathSegments {
      entry.event.url = event.url.map { LinkText($0).shortened(to: segments) }
    }
    guard event.type == .refresh else { return try setup.queue.add(entry) }
    try setup.tallies.add(entry, on: environment.day(of: event.at))
  }

  private func whenConfigured(_ work: @escaping @Sendable (Setup) -> Void) {
    let setup = state.update { state in
      if state.configured == nil { state.afterConfigure.append(work) }
      return state.configured?.setup
    }
    setup.map(work)
  }
}
