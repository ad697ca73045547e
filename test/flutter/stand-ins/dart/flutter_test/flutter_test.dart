import 'dart:async';
import 'dart:io';

import 'package:flutter/services.dart';

final _tests = <String, Future<void> Function()>{};

/// Tests run in order once `main` has returned. A failure is an uncaught error.
void test(String description, Future<void> Function() body) {
  if (_tests.isEmpty) {
    // A test that never completes must not pass.
    exitCode = 1;
    Timer.run(() async {
      for (final body in _tests.values) {
        await body();
      }
      print('+${_tests.length}: All tests passed!');
      exitCode = 0;
    });
  }
  _tests[description] = body;
}

void expect(Object? actual, Object? expected) {
  if (!_equals(actual, expected)) throw StateError('Expected $expected, but got $actual');
}

bool _equals(Object? a, Object? b) => switch ((a, b)) {
  (final Map a, final Map b) =>
    a.length == b.length && a.keys.every((key) => b.containsKey(key) && _equals(a[key], b[key])),
  (final List a, final List b) =>
    a.length == b.length && a.indexed.every((each) => _equals(each.$2, b[each.$1])),
  _ => a == b,
};

class TestWidgetsFlutterBinding {
  static TestWidgetsFlutterBinding ensureInitialized() => TestWidgetsFlutterBinding();
  final defaultBinaryMessenger = TestDefaultBinaryMessenger();
}

class TestDefaultBinaryMessenger {
  void setMockMethodCallHandler(MethodChannel channel, Future<Object?>? Function(MethodCall call)? handler) {
    callHandlers[channel.name] = handler;
  }

  void setMockStreamHandler(EventChannel channel, MockStreamHandler handler) {
    streamHandlers[channel.name] = (sink) => handler.onListen(null, MockStreamHandlerEventSink(sink));
  }
}

class MockStreamHandler {
  MockStreamHandler.inline({required this.onListen});
  final void Function(Object? arguments, MockStreamHandlerEventSink events) onListen;
}

class MockStreamHandlerEventSink {
  MockStreamHandlerEventSink(this._sink);
  final StreamSink<Object?> _sink;

  void success(Object? event) => _sink.add(event);
}
