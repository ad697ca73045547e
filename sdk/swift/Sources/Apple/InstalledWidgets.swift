#if os(iOS) || os(macOS) || os(watchOS) || STAND_INS
  import WidgetKit

  extension Tessera {
    static func readInstalled() async -> (widgets: [Installed]?, controls: [Installed]?) {
      let widgets: [Installed]? = await withCheckedContinuation { continuation in
        WidgetCenter.shared.getCurrentConfigurations { result in
          let installed = (try? result.get())?.map {
            Installed(kind: $0.kind, family: $0.family.label, config: WidgetConfig.of($0))
          }
          continuation.resume(returning: installed)
        }
      }
      return (widgets, await readControls())
    }

    // Elsewhere `ControlCenter` came with version 26, and naming it would need that Xcode.
    #if (os(iOS) && !targetEnvironment(macCatalyst)) || STAND_INS
      /// Takes a `ControlInfo`, which a stored property cannot name before iOS 18.
      private static let controlConfig = Guarded<@Sendable (Any) -> [String: String]>({ _ in [:] })

      /// Adds each control's configuration to snapshots.
      @available(iOS 18, *)
      public static func reportControlConfig(_ read: @escaping @Sendable (ControlInfo) -> [String: String]) {
        controlConfig.value = { ($0 as? ControlInfo).map(read) ?? [:] }
      }

      private static func readControls() async -> [Installed]? {
        guard #available(iOS 18, *) else { return nil }
        let controls = try? await ControlCenter.shared.currentControls()
        return controls?.map { Installed(kind: $0.kind, config: controlConfig.value($0)) }
      }
    #else
      private static func readControls() async -> [Installed]? { nil }
    #endif
  }

  extension WidgetFamily {
    /// Spelled out, since raw values shift between releases and `description` is not documented.
    var label: String {
      switch self {
      #if os(watchOS)
        case .accessoryCorner: "accessoryCorner"
      #else
        case .systemSmall: "systemSmall"
        case .systemMedium: "systemMedium"
        case .systemLarge: "systemLarge"
        case .systemExtraLarge: "systemExtraLarge"
      #endif
      #if !os(macOS)
        case .accessoryCircular: "accessoryCircular"
        case .accessoryRectangular: "accessoryRectangular"
        case .accessoryInline: "accessoryInline"
      #endif
      default: String(describing: self)
      }
    }
  }
#endif
