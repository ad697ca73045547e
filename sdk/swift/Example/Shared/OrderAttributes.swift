#if os(iOS)
  import ActivityKit

  @available(iOS 16.1, *)
  struct OrderAttributes: ActivityAttributes {
    struct ContentState: Codable, Hashable {
      let status: String
    }

    let orderId: String
  }
#endif
