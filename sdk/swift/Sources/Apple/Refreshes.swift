#if os(iOS) || os(macOS) || os(watchOS) || STAND_INS
  import WidgetKit

  extension Tessera {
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
  }

  extension TimelineProvider {
    /// This provider, recording each timeline that it is asked for. `variant` is worked out anew for each.
    public func recordingRefreshes(
      kind: String, variant: @autoclosure @escaping @Sendable () -> String? = nil
    ) -> TesseraProvider<Self> {
      TesseraProvider(base: self, kind: kind, variant: variant)
    }
  }

  public struct TesseraProvider<Base: TimelineProvider>: TimelineProvider {
    let base: Base
    let kind: String
    let variant: @Sendable () -> String?

    public func placeholder(in context: Context) -> Base.Entry { base.placeholder(in: context) }

    public func getSnapshot(in context: Context, completion: @escaping @Sendable (Base.Entry) -> Void) {
      base.getSnapshot(in: context, completion: completion)
    }

    public func getTimeline(
      in context: Context, completion: @escaping @Sendable (Timeline<Base.Entry>) -> Void
    ) {
      Tessera.recordRefresh(kind: kind, in: context, variant: variant())
      base.getTimeline(in: context, completion: completion)
    }

    @available(iOS 18, macOS 15, watchOS 11, *)
    public func relevance() async -> WidgetRelevance<Void> { await base.relevance() }
  }

  @available(iOS 17, macOS 14, watchOS 10, *)
  extension AppIntentTimelineProvider {
    /// This provider, recording each timeline that it is asked for. `variant` is worked out anew for each.
    ///
    /// The configuration is sent if `Tessera.reportConfig` has named its intent.
    public func recordingRefreshes(
      kind: String, variant: @autoclosure @escaping @Sendable () -> String? = nil
    ) -> TesseraIntentProvider<Self> {
      TesseraIntentProvider(base: self, kind: kind, variant: variant)
    }
  }

  @available(iOS 17, macOS 14, watchOS 10, *)
  public struct TesseraIntentProvider<Base: AppIntentTimelineProvider>: AppIntentTimelineProvider {
    let base: Base
    let kind: String
    let variant: @Sendable () -> String?

    public func placeholder(in context: Context) -> Base.Entry { base.placeholder(in: context) }

    public func snapshot(for configuration: Base.Intent, in context: Context) async -> Base.Entry {
      await base.snapshot(for: configuration, in: context)
    }

    public func timeline(for configuration: Base.Intent, in context: Context) async -> Timeline<Base.Entry> {
      Tessera.recordRefresh(
        kind: kind, in: context, config: WidgetConfig.of(configuration), variant: variant())
      return await base.timeline(for: configuration, in: context)
    }

    public func recommendations() -> [AppIntentRecommendation<Base.Intent>] { base.recommendations() }

    @available(iOS 18, macOS 15, watchOS 11, *)
    public func relevance() async -> WidgetRelevance<Base.Intent> { await base.relevance() }
  }
#endif
