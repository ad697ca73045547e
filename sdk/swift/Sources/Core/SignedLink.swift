extension Tessera {
  /// A link that the server has issued: fetched by the SDK, or written out by `tessera links --format swift`.
  public struct SignedLink: Codable, Equatable, Sendable {
    let destination: String
    let kind: String
    let surface: String
    let region: String?
    let family: String?
    let variant: String?
    let config: [String: String]?
    let token: String

    public init(
      destination: String, kind: String, surface: String, region: String?, family: String?, variant: String?,
      config: [String: String], token: String
    ) {
      self.destination = destination
      self.kind = kind
      self.surface = surface
      self.region = region
      self.family = family
      self.variant = variant
      self.config = config
      self.token = token
    }
  }
}

typealias SignedLink = Tessera.SignedLink

extension SignedLink {
  /// Adds the token of the link that fits best, if any does, and the labels which that link does not sign.
  static func mark(_ destination: String, _ labels: Labels, using links: [SignedLink]) -> String {
    let url = LinkText(LinkText.encoded(destination))
    let fitting = links.filter { $0.agrees(with: labels) && url.matches($0.destination) }
    // Of equals `max` takes the first, and the later link should win.
    let best = fitting.reversed().max { $0.rank(for: url).lexicographicallyPrecedes($1.rank(for: url)) }
    let context = (best?.unsigned(of: labels) ?? labels).context
    return url.marked(with: Marker(token: best?.token ?? "", context: context))
  }

  private func agrees(with labels: Labels) -> Bool {
    let pairs = [(region, labels.region), (family, labels.family), (variant, labels.variant)]
    return kind == labels.kind && surface == labels.surface.rawValue
      && pairs.allSatisfy { signed, given in signed == nil || signed == given }
      && (config ?? [:]).allSatisfy { labels.config[$0.key] == $0.value }
  }

  /// How well it fits a URL that it covers. An earlier number outweighs all later ones.
  private func rank(for url: LinkText) -> [Int] {
    let isPrefix = destination.hasSuffix("*")
    // A parameter that ends in the wildcard asks for nothing.
    let wanted = LinkText(destination).details.dropLast(isPrefix ? 1 : 0)
    let shared = wanted.filter(url.details.contains).count
    let signed = [region, family, variant].compactMap { $0 }.count + (config?.count ?? 0)
    return [
      shared == wanted.count ? 1 : 0, shared, signed, destination == url.unmarked ? 1 : 0, isPrefix ? 0 : 1,
      destination.utf8.count,
    ]
  }

  private func unsigned(of labels: Labels) -> Labels {
    Labels(
      family: family == nil ? labels.family : nil, region: region == nil ? labels.region : nil,
      config: labels.config.filter { config?[$0.key] == nil }, variant: variant == nil ? labels.variant : nil,
      activityId: labels.activityId, widgetId: labels.widgetId)
  }
}
