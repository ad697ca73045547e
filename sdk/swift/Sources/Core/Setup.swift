/// The parts that exist once `configure` has named the server and the App Group.
struct Setup: Sendable {
  let server: Server
  let device: Device
  /// How much of a tapped URL's path is sent. Nil is all of it.
  let pathSegments: Int?
  /// What to report in place of WidgetKit's kinds.
  let kinds: [String: String]
  let folder: Folder
  let identity: Identity
  let queue: EventQueue
  let tallies: Tallies
  let clock: SteadyClock
  let backOff: BackOff
  let catalog: LinkCatalog
  let snapshots: Snapshots
  let activities: Activities
  let startTokens: StartTokens

  init(
    server: Server, folder: Folder, defaults: any Defaults, device: Device, links: [SignedLink],
    pathSegments: Int? = nil, kinds: [String: String] = [:], awaitsAdoption: Bool = false
  ) {
    self.server = server
    self.device = device
    self.pathSegments = pathSegments
    self.kinds = kinds
    self.folder = folder
    identity = Identity(folder: folder, defaults: defaults, awaitsAdoption: awaitsAdoption)
    queue = EventQueue(folder: folder.subfolder("events"))
    tallies = Tallies(folder: folder.subfolder("tallies"), queue: queue, identity: identity)
    clock = SteadyClock(folder: folder)
    backOff = BackOff(folder: folder)
    catalog = LinkCatalog(generated: links, folder: folder, server: server)
    snapshots = Snapshots(folder: folder)
    activities = Activities(folder: folder)
    startTokens = StartTokens(folder: folder)
  }

  func forgetEvents() {
    tallies.removeAll()
    queue.removeAll()
    snapshots.forget()
    activities.forget()
    startTokens.forget()
  }
}
