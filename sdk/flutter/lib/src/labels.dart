/// What reports are split by.
final class TesseraLabels {
  const TesseraLabels({
    this.kind,
    this.surface,
    this.family,
    this.region,
    this.config,
    this.variant,
    this.activityId,
    this.widgetId,
  });

  /// The widget's kind on iOS, the simple name of its provider's class on Android, or your name for an activity.
  final String? kind;

  /// `widget`, which is the default, `live_activity`, `control` or a name of your own.
  final String? surface;

  /// `systemSmall`, `androidMedium` and so on.
  final String? family;

  /// The tapped area, by a name of your own.
  final String? region;

  /// The widget's configuration: up to 20 keys.
  final Map<String, String>? config;

  /// The arm of an experiment.
  final String? variant;

  final String? activityId;

  /// In a link on Android, this fills in the kind and the family.
  final String? widgetId;

  Map<String, Object?> toJson() => {
    'kind': kind,
    'surface': surface,
    'family': family,
    'region': region,
    'config': config,
    'variant': variant,
    'activityId': activityId,
    'widgetId': widgetId,
  }..removeWhere((_, value) => value == null);
}
