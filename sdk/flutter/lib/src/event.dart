/// An event, as `Tessera.onEvent` hands it over. It holds no URL and no push token.
final class TesseraEvent {
  const TesseraEvent(this.type, this.properties);

  /// `tap`, `action`, `snapshot`, `activity`, `open`, `refresh`, `goal` or `view`.
  final String type;

  /// The labels and other fields as flat text, which is what most analytics tools take.
  final Map<String, String> properties;
}
