#if os(Linux)
  import XCTest

  @testable import Tessera

  /// The test starts itself again as each writer.
  final class ProcessTests: PhoneTestCase {
    func testTwoProcessesShareAFolderAndOneDiesWhileWriting() async throws {
      let environment = ProcessInfo.processInfo.environment
      if let role = environment["WRITER"], let folder = environment["FOLDER"] {
        return try write(as: role, in: folder)
      }

      try phone.queue.folder.write(Data(), as: "1_tap_empty.json")
      try phone.queue.folder.write(Data(#"{"device":{"pla"#.utf8), as: "2_tap_truncated.json")
      let writers = try ["app", "dying"].map(start)
      for writer in writers { writer.waitUntilExit() }
      expect(writers.map(\.terminationStatus), [0, SIGXFSZ])
      expect(phone.queue.folder.names.filter { $0.hasSuffix(Folder.draftSuffix) }.count, 1)

      phone.now.value += 2 * .hour
      let names = await phone.delivered().compactMap(\.name)
      expect(names.sorted(), ["app", "dying"].flatMap { role in (0..<100).map { "\(role) \($0)" } }.sorted())
      expect(phone.queue.folder.names, [])
      expect(
        ["app", "dying"].map { phone.folder.load(String.self, from: $0) },
        [Tessera.deviceId ?? "none", Tessera.deviceId])
    }

    private func start(_ role: String) throws -> Process {
      let process = Process()
      process.executableURL = URL(fileURLWithPath: CommandLine.arguments[0])
      process.arguments = ["TesseraTests.ProcessTests"]
      process.environment = ["WRITER": role, "FOLDER": phone.folder.url.path]
      process.standardOutput = FileHandle.nullDevice
      try process.run()
      return process
    }

    private func write(as role: String, in folder: String) throws {
      let phone = Phone(folder: URL(fileURLWithPath: folder))
      phone.launch()
      try phone.folder.save(Tessera.deviceId, as: role)
      for number in 0..<100 { Tessera.recordGoal("\(role) \(number)") }
      guard role == "dying" else { return }

      // The kernel now ends this process 20 bytes into its next file, and writes no core.
      for (resource, size) in [(RLIMIT_CORE, 0), (RLIMIT_FSIZE, 20)] {
        var limit = rlimit(rlim_cur: rlim_t(size), rlim_max: rlim_t(size))
        setrlimit(Int32(resource.rawValue), &limit)
      }
      var signals = sigset_t()
      pthread_sigmask(SIG_SETMASK, &signals, nil)
      signal(SIGXFSZ, SIG_DFL)
      Tessera.recordGoal("unfinished")
    }
  }
#endif
