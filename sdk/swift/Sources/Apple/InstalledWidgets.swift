#if os(iOS) || STAND_INS
  import WidgetKit

  extension Tessera {
    private static let widgetConfig = Guarded<@Sendable (WidgetInfo) -> [String: String]>({ _ in [:] })
    /// Takes a `ControlInfo`, which a stored property cannot name before iOS 18.
    private static let controlConfig = Guarded<@Sendable (Any) -> [String: String]>({ _ in [:] })

    /// Adds each widget's configuration to snapshots. Without this none is sent, since it can be personal.
    public static func reportWidgetConfig(_ read: @escaping @Sendable (WidgetInfo) -> [String: String]) {
      widgetConfig.value = read
    }

    /// Records that the system asked for a timeline. Gallery previews are left out.
    ///
    /// The day's first refresh with these labels is sent at once. Later ones are tallied, and cost no request.
    public static func recordRefresh(
      kind: String, in context: TimelineProviderContext, config: [String: String] = [:],
      variant: String? = nil
    ) {
      if context.isPreview { return }
      let labels = Labels(kind: kind, family: context.family.label, config: config, variant: variant)
      client.record(Event(type: .refresh, labels: labels))
    }

    static func readInstalled() async -> (widgets: [Installed]?, controls: [Installed]?) {
      let widgets: [WidgetInfo]? = await withCheckedContinuation { continuation in
        WidgetCenter.shared.getCurrentConfigurations { continuation.resume(returning: try? $0.get()) }
      }
      let installed = widgets?.map {
        Installed(kind: $0.kind, family: $0.family.label, config: widgetConfig.value($0))
      }
      return (installed, await readControls())
    }

    #if targetEnvironment(macCatalyst)
      private static func readControls() async -> [Installed]? { nil }
    #else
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
    #endif
  }

  extension WidgetFamily {
    /// Spelled out, since raw values shift between releases and `description` is not documented.
    var label: String {
      switch self {
      case .systemSmall: "systemSmall"
      case .systemMedium: "systemMedium"
      case .systemLarge: "systemLarge"
      case .systemExtraLarge: "systemExtraLarge"
      case .accessoryCircular: "accessoryCircular"
      case .accessoryRectangular: "accessoryRectangular"
      case .accessoryInline: "accessoryInline"
      default: String(describing: self)
      }
    }
  }
#endif
