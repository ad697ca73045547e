#if (os(iOS) && !targetEnvironment(macCatalyst)) || STAND_INS
  import SwiftUI
  import WidgetKit

  @available(iOS 16.1, *)
  extension Tessera.Labels {
    /// The labels of a Live Activity. Its kind is the name of its attributes type.
    public init<Attributes>(
      activity: ActivityViewContext<Attributes>, region: String?, variant: String? = nil
    ) {
      self.init(
        kind: String(describing: Attributes.self), surface: .liveActivity, region: region, variant: variant,
        activityId: activity.activityID)
    }
  }

  @available(iOS 16.1, *)
  extension View {
    /// Use this in place of `widgetURL` on a Live Activity's Lock Screen view.
    public func tesseraURL<Attributes>(
      _ url: URL?, activity: ActivityViewContext<Attributes>, region: String = "lock_screen",
      variant: String? = nil
    ) -> some View {
      widgetURL(url.map { Tessera.link($0, Labels(activity: activity, region: region, variant: variant)) })
    }
  }

  @available(iOS 16.1, *)
  extension DynamicIsland {
    /// Use this in place of the island's `widgetURL`.
    public func tesseraURL<Attributes>(
      _ url: URL?, activity: ActivityViewContext<Attributes>, region: String = "island",
      variant: String? = nil
    ) -> DynamicIsland {
      widgetURL(url.map { Tessera.link($0, Labels(activity: activity, region: region, variant: variant)) })
    }
  }

  @available(iOS 16.1, *)
  extension TesseraLink {
    /// Use this in place of `Link` inside a Live Activity.
    public init<Attributes>(
      destination: URL, activity: ActivityViewContext<Attributes>, region: String, variant: String? = nil,
      @ViewBuilder label: () -> Label
    ) {
      let labels = Labels(activity: activity, region: region, variant: variant)
      self.init(destination: destination, labels: labels, label: label())
    }
  }
#endif
