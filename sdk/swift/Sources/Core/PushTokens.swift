import Foundation

extension Tessera {
  /// The APNs environment that the app is signed for: its `aps-environment` entitlement.
  public enum PushEnvironment: String, Codable, Sendable { case sandbox, production }
}

struct PushToken: Codable, Equatable, Sendable {
  let hex: String
  let environment: Tessera.PushEnvironment

  init?(_ data: Data?, _ environment: Tessera.PushEnvironment?) {
    self.init(hex: data?.map { String(format: "%02x", $0) }.joined(), environment)
  }

  init?(hex: String?, _ environment: Tessera.PushEnvironment?) {
    guard let hex, !hex.isEmpty, let environment else { return nil }
    (self.hex, self.environment) = (hex, environment)
  }
}

/// Remembers each kind's push-to-start token, since every launch is given it again.
struct StartTokens: Sendable {
  private struct Reported: Codable, Equatable {
    let token: PushToken
    /// The JavaScript SDK can reset the device too, and leaves this file alone.
    let deviceId: String?
  }

  private static let file = "start-tokens.json"

  let folder: Folder
  private let turn = Guarded(())

  /// Nil unless the token is news.
  func event(for token: PushToken, kind: String, deviceId: String?) -> Event? {
    turn.update { _ in
      var reported = folder.load([String: Reported].self, from: Self.file) ?? [:]
      let next = Reported(token: token, deviceId: deviceId)
      guard reported.updateValue(next, forKey: kind) != next else { return nil }
      try? folder.save(reported, as: Self.file)
      return Event(
        type: .pushToStart, labels: Labels(kind: kind, surface: .liveActivity), pushToken: token.hex,
        pushEnvironment: token.environment)
    }
  }

  func forget() { folder.remove(Self.file) }
}
