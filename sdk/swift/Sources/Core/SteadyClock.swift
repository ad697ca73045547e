/// A time that nobody can set, shared by the app and its extensions. It gives a queued event its true age.
struct SteadyClock: Sendable {
  struct Reading: Codable, Sendable {
    let time: Milliseconds
    let clocks: Clocks
  }

  private static let file = "clock.json"

  let folder: Folder
  /// Stands in for the file when that cannot be written.
  private let unsaved = Guarded<Reading?>(nil)

  func read(_ readClocks: () -> Clocks) -> Reading {
    unsaved.update { unsaved in
      // The file comes first: a later reading from another process would look like a restart.
      let last = unsaved ?? folder.load(Reading.self, from: Self.file)
      let clocks = readClocks()
      // It starts at the wall clock, which dates the events that have no steady time.
      let time = last.map { $0.time + clocks.elapsed(since: $0.clocks) } ?? max(clocks.wall, .earliest)
      let reading = Reading(time: time, clocks: clocks)
      if let last, clocks.addsNothing(to: last.clocks) { return reading }
      // A file that could not be read, as before the first unlock, must count once it can be.
      unsaved = (try? folder.save(reading, as: Self.file)) == nil && last != nil ? reading : nil
      return reading
    }
  }
}

extension Clocks {
  /// A burst of events need not write the file for each.
  fileprivate func addsNothing(to last: Clocks) -> Bool {
    boot == last.boot && [wall - last.wall, uptime - last.uptime].allSatisfy((0..<60 * .second).contains)
  }
}
