#if os(iOS) || STAND_INS
  import UIKit

  extension Tessera {
    /// For a scene's cold start: `scene(_:willConnectTo:options:)`. Both are nil for a plain launch.
    @MainActor @discardableResult
    public static func handle(_ options: UIScene.ConnectionOptions) -> (url: URL?, labels: Labels?) {
      let opened = [handle(options.urlContexts)] + options.userActivities.map { handle($0) }
      return opened.first { $0.url != nil || $0.labels != nil } ?? (nil, nil)
    }

    /// For a running scene: `scene(_:openURLContexts:)`.
    @MainActor @discardableResult
    public static func handle(_ contexts: Set<UIOpenURLContext>) -> (url: URL?, labels: Labels?) {
      let opened = contexts.map { handle($0.url) }.first
      return (opened?.url, opened?.labels)
    }
  }
#endif
