import Foundation

#if STAND_INS
  import DarwinFoundation
#endif

extension Environment {
  static var system: Environment {
    var environment = Environment()
    environment.keepRunning = beginAssertion
    environment.excludeFromBackups = { url in
      var (url, values) = (url, URLResourceValues())
      values.isExcludedFromBackup = true
      try url.setResourceValues(values)
    }
    return environment
  }

  /// Unlike a background task of the application, this works in an extension too.
  @Sendable private static func beginAssertion() -> @Sendable () -> Void {
    #if os(macOS)
      // A Mac lets a process run on.
      return {}
    #else
      let done = DispatchSemaphore(value: 0)
      // The assertion lasts while the block does. When time is up, the block is called again on another thread.
      ProcessInfo.processInfo.performExpiringActivity(withReason: "Tessera upload") { isExpired in
        if isExpired { done.signal() } else { done.wait() }
      }
      return { done.signal() }
    #endif
  }
}
