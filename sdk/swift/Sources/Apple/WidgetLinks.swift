#if os(iOS) || os(macOS) || os(watchOS) || STAND_INS
  import SwiftUI
  import WidgetKit

  extension View {
    /// Put this at a widget's root. Every `tesseraURL` and `TesseraLink` beneath it takes these labels.
    public func tesseraWidget(kind: String, config: [String: String] = [:], variant: String? = nil)
      -> some View
    {
      environment(\.rootLabels, Labels(kind: kind, config: config, variant: variant))
    }

    /// Use this in place of `widgetURL`, never beside it, and beneath `tesseraWidget`.
    public func tesseraURL(_ url: URL?, region: String? = nil) -> some View {
      marking(url, Labels(region: region))
    }

    /// As above, for a widget without `tesseraWidget`.
    public func tesseraURL(
      _ url: URL?, kind: String, region: String? = nil, config: [String: String] = [:], variant: String? = nil
    ) -> some View {
      marking(url, Labels(kind: kind, region: region, config: config, variant: variant))
    }

    private func marking(_ url: URL?, _ labels: Labels) -> some View {
      InWidget(labels: labels) { labels in widgetURL(url.map { Tessera.link($0, labels) }) }
    }
  }

  /// Use this in place of `Link`.
  public struct TesseraLink<Label: View>: View {
    let destination: URL
    let labels: Labels
    let label: Label

    public var body: some View {
      InWidget(labels: labels) { labels in Link(destination: Tessera.link(destination, labels)) { label } }
    }
  }

  extension TesseraLink {
    /// For use beneath `tesseraWidget`.
    public init(destination: URL, region: String? = nil, @ViewBuilder label: () -> Label) {
      self.init(destination: destination, labels: Labels(region: region), label: label())
    }

    public init(
      destination: URL, kind: String, region: String? = nil, config: [String: String] = [:],
      variant: String? = nil, @ViewBuilder label: () -> Label
    ) {
      let labels = Labels(kind: kind, region: region, config: config, variant: variant)
      self.init(destination: destination, labels: labels, label: label())
    }
  }

  private struct RootLabels: EnvironmentKey {
    static let defaultValue = Labels()
  }

  extension EnvironmentValues {
    fileprivate var rootLabels: Labels {
      get { self[RootLabels.self] }
      set { self[RootLabels.self] = newValue }
    }
  }

  /// Adds the widget's family, and those of its root's labels that the link does not give itself.
  private struct InWidget<Content: View>: View {
    @SwiftUI.Environment(\.widgetFamily) private var family
    @SwiftUI.Environment(\.rootLabels) private var root
    let labels: Labels
    let content: (Labels) -> Content

    init(labels: Labels, content: @escaping (Labels) -> Content) {
      self.labels = labels
      self.content = content
    }

    var body: some View {
      guard labels.surface == .widget else { return content(labels) }
      let all = Labels(
        kind: labels.kind ?? root.kind, family: family.label, region: labels.region,
        config: root.config.merging(labels.config) { $1 }, variant: labels.variant ?? root.variant)
      if all.kind == nil {
        Tessera.client.environment.warn("A link has no kind. Put tesseraWidget(kind:) at the widget's root.")
      }
      return content(all)
    }
  }
#endif
