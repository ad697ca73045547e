import Foundation
import Tessera

enum Account {
  static func didSubscribe() {
    Tessera.recordGoal("subscribe", value: 4.99)
  }

  static func didChangeConsent(to isAllowed: Bool) {
    Tessera.setOptOut(!isAllowed)
  }

  static func didSignOut() {
    Tessera.reset()
  }
}
