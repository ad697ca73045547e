import 'activities.dart';
import 'bridge.dart';
import 'event.dart';
import 'labels.dart';
import 'query.dart';

/// The native SDKs hold all state and read their settings from the asset `tessera.json`, so any engine may call this
/// with no set-up. A call that fails is logged and not thrown, and only [flush] waits for the network.
abstract final class Tessera {
  /// The destination of each tap, which has been recorded already. The first listener also gets the one that launched
  /// the app.
  static final Stream<Uri> taps = tapChannel.receiveBroadcastStream().map(
    (url) => destinationOf(Uri.parse(url as String)),
  );

  /// Each event as it is recorded, for the analytics tool that you already have. Only one engine gets each.
  static final Stream<TesseraEvent> onEvent = eventChannel.receiveBroadcastStream().map((event) {
    final fields = event as Map<Object?, Object?>;
    return TesseraEvent(fields['type'] as String, Map.from(fields['properties'] as Map<Object?, Object?>));
  });

  /// The destination with the labels and `homeWidget` attached, signed if a known link covers it.
  static Future<String> link(String destination, TesseraLabels labels) async {
    final marked = await callNative<String>('link', {'destination': destination, 'labels': labels});
    return withHomeWidget(marked ?? destination);
  }

  /// The URL without what [link] added, for one that another plugin or a router gave you. It records nothing.
  static Uri destinationOf(Uri url) => Uri.parse(withoutParameters('$url', {'_tsr', homeWidgetParameter}));

  /// The shipped arm, or else this device's, which is null while [deviceId] is.
  static Future<String?> variant(String experiment, List<String> arms) =>
      callNative('variant', {'experiment': experiment, 'arms': arms});

  /// Records that a button or a toggle was used.
  static Future<void> recordAction(String name, {TesseraLabels? labels, bool? success}) =>
      callNative('recordAction', {'name': name, 'labels': labels, 'success': success});

  /// Records that the user did what your team cares about. A value of NaN or infinity, which JSON cannot hold,
  /// is left out, and the goal still counts.
  static Future<void> recordGoal(String name, {num? value}) =>
      callNative('recordGoal', {'name': name, if (value != null && value.isFinite) 'value': value});

  /// Records that a widget was redrawn. Most calls only add to a tally.
  static Future<void> recordRefresh(TesseraLabels labels) => callNative('recordRefresh', {'labels': labels});

  /// Records a change of a Live Activity. Repeats are dropped, and Android ignores the reference and the token.
  static Future<void> recordActivity(
    String kind,
    String activityId,
    TesseraActivityState state, {
    String? reference,
    String? pushToken,
    TesseraPushEnvironment? pushEnvironment,
  }) => callNative('recordActivity', {
    'kind': kind,
    'activityId': activityId,
    'state': state.name,
    'reference': reference,
    'pushToken': pushToken,
    'pushEnvironment': pushEnvironment?.name,
  });

  /// Records the token with which a push can start an activity of this kind.
  static Future<void> recordStartToken(
    String kind,
    String pushToken,
    TesseraPushEnvironment pushEnvironment,
  ) => callNative('recordStartToken', {
    'kind': kind,
    'pushToken': pushToken,
    'pushEnvironment': pushEnvironment.name,
  });

  /// Reports the installed widgets now, if they have changed. Each open does this too.
  static Future<void> checkWidgets() => callNative('checkWidgets');

  /// Sends what is queued, unless backing off. Tells whether the server answered for all of it.
  static Future<bool> flush() async => await callNative<bool>('flush') ?? false;

  /// The random id of this install. Null without settings, and while storage cannot be read.
  static Future<String?> deviceId() => callNative('deviceId');

  static Future<bool> isOptedOut() async => await callNative<bool>('isOptedOut') ?? false;

  /// While opted out, nothing is recorded, kept or sent. Links still open the app.
  static Future<void> setOptOut(bool isOptedOut) => callNative('setOptOut', {'isOptedOut': isOptedOut});

  /// Discards unsent events and continues as a new device.
  static Future<void> reset() => callNative('reset');
}
