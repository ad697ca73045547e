import Foundation

/// A value that threads share. The mutex is in memory: it is a lock on a file that gets a suspended app killed.
final class Guarded<Value: Sendable>: @unchecked Sendable {
  private let mutex = NSLock()
  private var stored: Value

  init(_ value: Value) { stored = value }

  var value: Value {
    get { update { $0 } }
    set { update { $0 = newValue } }
  }

  func update<Result>(_ change: (inout Value) -> Result) -> Result {
    mutex.lock()
    defer { mutex.unlock() }
    return change(&stored)
  }
}
