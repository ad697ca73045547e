extension Tessera {
  /// FNV-1a, then MurmurHash3's finaliser: FNV's low bits alone would tie one experiment's arms to another's.
  static func arm<Arm>(of experiment: String, among arms: [Arm], for deviceId: String) -> Arm? {
    var hash: UInt32 = 0x811c_9dc5
    for byte in "\(experiment):\(deviceId)".utf8 { hash = (hash ^ UInt32(byte)) &* 0x0100_0193 }
    hash = (hash ^ (hash >> 16)) &* 0x85eb_ca6b
    hash = (hash ^ (hash >> 13)) &* 0xc2b2_ae35
    hash ^= hash >> 16
    return arms.isEmpty ? nil : arms[Int(hash % UInt32(arms.count))]
  }
}

extension Client {
  func variant<Arm>(of experiment: String, among arms: [Arm]) -> Arm? {
    let shipped = setup?.catalog.shipped[experiment]
    let name = { (arm: Arm) in (arm as? any RawRepresentable).map { "\($0.rawValue)" } ?? "\(arm)" }
    if let arm = arms.first(where: { name($0) == shipped }) { return arm }
    guard let deviceId = try? setup?.identity.deviceId() else { return nil }
    return Tessera.arm(of: experiment, among: arms, for: deviceId)
  }
}
