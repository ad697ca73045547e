#if os(iOS) || STAND_INS
  import SwiftUI
  import WidgetKit

  extension View {
    /// Use this in place of `widgetURL`, never beside it. It adds the widget's family by itself.
    public func tesseraURL(
      _ url: URL?, kind: String, region: String? = nil, config: [String: String] = [:], variant: String? = nil
    ) -> some View {
      WithFamily(labels: Labels(kind: kind, region: region, config: config, variant: variant)) { labels in
        widgetURL(url.map { Tessera.link($0, labels) })
      }
    }
  }

  /// Use this in place of `Link`. It adds the widget's family by itself.
  public struct TesseraLink<Label: View>: View {
    let destination: URL
    let labels: Labels
    let label: Label

    public var body: some View {
      WithFamily(labels: labels) { labels in Link(destination: Tessera.link(destination, labels)) { label } }
    }
  }

  extension TesseraLink {
    public init(
      destination: URL, kind: String, region: String? = nil, config: [String: String] = [:],
      variant: String? = nil, @ViewBuilder label: () -> Label
    ) {
      let labels = Labels(kind: kind, region: region, config: config, variant: variant)
      self.init(destination: destination, labels: labels, label: label())
    }
  }

  private struct WithFamily<Content: View>: View {
    @SwiftUI.Environment(\.widgetFamily) private var family
    let labels: Labels
    let content: (Labels) -> Content

    init(labels: Labels, content: @escaping (Labels) -> Content) {
      self.labels = labels
      self.content = content
    }

    var body: some View {
      var labels = labels
      if labels.surface == .widget { labels.family = family.label }
      return content(labels)
    }
  }
#endif
