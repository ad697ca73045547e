import Tessera

func observeOrders() {
  #if os(iOS)
    if #available(iOS 16.1, *) {
      Tessera.observe(OrderAttributes.self, pushTokens: .production) { $0.orderId }
    }
  #endif
}
