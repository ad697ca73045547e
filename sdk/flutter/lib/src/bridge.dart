import 'dart:convert';

import 'package:flutter/foundation.dart';
import 'package:flutter/services.dart';

const _calls = MethodChannel('dev.tessera/calls');
const tapChannel = EventChannel('dev.tessera/taps');
const eventChannel = EventChannel('dev.tessera/events');

/// Calls the native SDK's `TesseraBridge`, with JSON text both ways. A failure is logged, and gives null.
Future<T?> callNative<T>(String name, [Map<String, Object?> arguments = const {}]) async {
  final given = {...arguments}..removeWhere((_, value) => value == null);
  try {
    final answer = await _calls.invokeMethod<String>(name, jsonEncode(given));
    return jsonDecode(answer ?? 'null') as T?;
  } on PlatformException catch (error) {
    debugPrint('[Tessera] $name failed: ${error.message}');
  } on MissingPluginException {
    debugPrint(
      '[Tessera] $name did nothing: the plugin is not registered with this engine. '
      "It runs on Android and iOS, where a widget's button needs HomeWidgetBackgroundWorker.setPluginRegistrantCallback.",
    );
  }
  return null;
}
