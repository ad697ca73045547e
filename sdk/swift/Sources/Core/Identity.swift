import Foundation

protocol Defaults: Sendable {
  subscript(key: String) -> String? { get nonmutating set }
}

struct GroupDefaults: Defaults {
  let appGroup: String

  subscript(key: String) -> String? {
    get { UserDefaults(suiteName: appGroup)?.string(forKey: key) }
    nonmutating set { UserDefaults(suiteName: appGroup)?.set(newValue, forKey: key) }
  }
}

/// The device's id and consent. Each is in a file, and in the App Group's defaults, where the JavaScript SDK has them.
///
/// The files stay out of backups, and the defaults do not. So a restored phone keeps its opt-out, and gets a new id.
struct Identity: Sendable {
  enum Consent: String { case given, refused, unknown }

  private static let (idFile, consentFile, adoptedFile) = ("device-id", "consent", "adopted")
  private static let idKey = "tessera.deviceId"
  /// The id as of when the file last had it. Release 0.1.0 and the JavaScript SDK do not write this.
  private static let filedIdKey = "tessera.filedDeviceId"
  private static let optOutKey = "tessera.optOut"

  let folder: Folder
  let defaults: any Defaults
  /// Whether the JavaScript SDK may hold an id and an opt-out that only `adopt` can tell of.
  let awaitsAdoption: Bool
  /// Defaults that were first read on a locked phone can stay empty for the life of the process.
  private let wasLocked = Guarded(false)

  init(folder: Folder, defaults: any Defaults, awaitsAdoption: Bool = false) {
    (self.folder, self.defaults, self.awaitsAdoption) = (folder, defaults, awaitsAdoption)
  }

  var hasAdopted: Bool { folder.names.contains(Self.adoptedFile) }

  var consent: Consent {
    if defaults[Self.optOutKey] == "1" { return remember(.refused) }
    if awaitsAdoption, !hasAdopted { return .unknown }
    if defaults[Self.idKey] != nil { return remember(.given) }
    // Empty defaults may be new, cleared or unreadable.
    guard let (last, id) = try? (read(Self.consentFile), read(Self.idFile)) else { return .unknown }
    if last == Consent.refused.rawValue { return .refused }
    // Release 0.1.0 left an id, but no record of consent.
    return wasLocked.value || (last == nil && id != nil) ? .unknown : .given
  }

  func setOptOut(_ isOptedOut: Bool) {
    defaults[Self.optOutKey] = isOptedOut ? "1" : nil
    remember(isOptedOut ? .refused : .given)
  }

  /// An id in the defaults is newer than JavaScript's own copy, or is in use already.
  func adopt(id: String?, isOptedOut: Bool) throws {
    setOptOut(isOptedOut || consent == .refused)
    if let id, !id.isEmpty, defaults[Self.idKey] == nil { defaults[Self.idKey] = id }
    try write("", as: Self.adoptedFile)
  }

  /// Throws while storage is unreadable: making an id then would split one device in two.
  func deviceId() throws -> String {
    // The reverse of the order of writing, so that another process's reset is not taken for JavaScript's.
    let (filed, shared) = (defaults[Self.filedIdKey], defaults[Self.idKey])
    if let shared, !shared.isEmpty, shared != filed {
      if (try? write(shared, as: Self.idFile)) != nil { defaults[Self.filedIdKey] = shared }
      return shared
    }
    let consent = consent
    let stored = try read(Self.idFile)
    if stored?.isEmpty ?? true {
      // Or this would look like an id that release 0.1.0 left.
      if consent != .unknown { remember(consent) }
      try write(UUID().uuidString, as: Self.idFile, replacing: stored != nil)
    }
    guard let id = try read(Self.idFile) else { throw CocoaError(.fileReadUnknown) }
    // With an id in them, unreadable defaults would pass for consent.
    if id != shared, consent != .unknown { share(id, consent) }
    return id
  }

  func reset() {
    let (id, consent) = (UUID().uuidString, consent)
    let isFiled = (try? write(id, as: Self.idFile)) != nil
    if consent != .unknown { share(id, consent, isFiled: isFiled) }
  }

  private func share(_ id: String, _ consent: Consent, isFiled: Bool = true) {
    if consent == .refused { defaults[Self.optOutKey] = "1" }
    defaults[Self.idKey] = id
    if isFiled { defaults[Self.filedIdKey] = id }
  }

  @discardableResult
  private func remember(_ consent: Consent) -> Consent {
    if (try? read(Self.consentFile)) != consent.rawValue {
      try? write(consent.rawValue, as: Self.consentFile)
    }
    return consent
  }

  private func read(_ file: String) throws -> String? {
    try notingLock { try folder.read(file).map { String(decoding: $0, as: UTF8.self) } }
  }

  private func write(_ text: String, as file: String, replacing: Bool = true) throws {
    try notingLock { try folder.write(Data(text.utf8), as: file, replacing: replacing) }
  }

  private func notingLock<Value>(_ access: () throws -> Value) throws -> Value {
    do { return try access() } catch {
      wasLocked.value = true
      throw error
    }
  }
}
