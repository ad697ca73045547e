import 'dart:convert';
import 'dart:io';

import 'package:flutter/foundation.dart';
import 'package:flutter/services.dart';
import 'package:flutter_test/flutter_test.dart';
import 'package:tessera_flutter/tessera_flutter.dart';

// The suite writes this from the code in the guide and the dashboard.
import 'snippets.dart';

const channel = MethodChannel('dev.tessera/calls');

void main() {
  final native = TestWidgetsFlutterBinding.ensureInitialized().defaultBinaryMessenger;

  /// Answers every call with [result], and gives the list of the calls that are then made.
  List<Object?> answerWith(Object? result) {
    final calls = <Object?>[];
    native.setMockMethodCallHandler(channel, (call) async {
      calls.add([call.method, jsonDecode(call.arguments as String)]);
      return jsonEncode(result);
    });
    return calls;
  }

  void emit(String channel, Object value) => native.setMockStreamHandler(
    EventChannel(channel),
    MockStreamHandler.inline(onListen: (_, events) => events.success(value)),
  );

  test('each call is sent as it is recorded', () async {
    const stocks = TesseraLabels(kind: 'Stocks');
    final calls = <String, Future<Object?> Function()>{
      'deviceId': Tessera.deviceId,
      'link':
          () => Tessera.link(
            'myapp://stock/AAPL',
            const TesseraLabels(
              kind: 'Stocks',
              family: 'systemSmall',
              region: 'row-1',
              config: {'list': 'Tech'},
              variant: 'b',
            ),
          ),
      'variant': () => Tessera.variant('layout', ['only']),
      'recordAction':
          () => Tessera.recordAction(
            'update',
            labels: const TesseraLabels(kind: 'Stocks', surface: 'control'),
            success: false,
          ).then((_) => null),
      'recordGoal': () => Tessera.recordGoal('subscribe', value: 4.5).then((_) => null),
      'recordRefresh': () => Tessera.recordRefresh(stocks).then((_) => null),
      'recordActivity':
          () => Tessera.recordActivity(
            'Order',
            'A1',
            TesseraActivityState.started,
            reference: 'order-7',
            pushToken: '0aff',
            pushEnvironment: TesseraPushEnvironment.sandbox,
          ).then((_) => null),
      'recordStartToken':
          () =>
              Tessera.recordStartToken('Order', '0b01', TesseraPushEnvironment.production).then((_) => null),
      'checkWidgets': () => Tessera.checkWidgets().then((_) => null),
      'setOptOut': () => Tessera.setOptOut(true).then((_) => null),
      'isOptedOut': Tessera.isOptedOut,
      'reset': () => Tessera.reset().then((_) => null),
    };
    final vectors = (jsonDecode(File('calls.json').readAsStringSync()) as List).cast<Map<String, Object?>>();
    // No earlier Dart SDK stored anything to adopt.
    vectors.removeWhere((vector) => vector['name'] == 'adopt');
    expect([for (final vector in vectors) vector['name']], calls.keys.toList());
    for (final {'name': name, 'arguments': arguments, 'result': result} in vectors) {
      final sent = answerWith(result);
      expect(await calls[name]!(), name == 'link' ? '$result&homeWidget=1' : result);
      expect(sent, [
        [name, arguments],
      ]);
    }
  });

  test('a link has homeWidget once, in its query', () async {
    for (final (marked, url) in [
      ('a://b?_tsr=x#c?d', 'a://b?_tsr=x&homeWidget=1#c?d'),
      ('a://b?homeWidget&_tsr=x', 'a://b?homeWidget&_tsr=x'),
      ('a://b?q=homeWidget&homeWidgets=2', 'a://b?q=homeWidget&homeWidgets=2&homeWidget=1'),
    ]) {
      answerWith(marked);
      expect(await Tessera.link('a://b', const TesseraLabels()), url);
    }
  });

  test('a destination keeps the rest of its URL as it was spelled', () async {
    for (final (url, destination) in [
      ('a://b/c?_tsr=x&homeWidget=1', 'a://b/c'),
      ('a://b?q=1+2%20&_tsr=x&flag&q=3&homeWidget#d?_tsr=y', 'a://b?q=1+2%20&flag&q=3#d?_tsr=y'),
      ('a://b?my_tsr=1', 'a://b?my_tsr=1'),
    ]) {
      expect('${Tessera.destinationOf(Uri.parse(url))}', destination);
    }
  });

  test('a goal counts without a value that JSON cannot hold', () async {
    final sent = answerWith(null);
    await Tessera.recordGoal('buy', value: double.nan);
    expect(sent, [
      [
        'recordGoal',
        {'name': 'buy'},
      ],
    ]);
  });

  test('a failure is logged with its cause, and a link still opens the app', () async {
    final log = <String?>[];
    debugPrint = (message, {wrapWidth}) => log.add(message);
    native.setMockMethodCallHandler(
      channel,
      (_) async => throw PlatformException(code: 'tessera', message: 'Why'),
    );
    expect(await Tessera.flush(), false);
    native.setMockMethodCallHandler(channel, null);
    expect(await Tessera.link('a://b', const TesseraLabels()), 'a://b?homeWidget=1');
    expect(log.first, '[Tessera] flush failed: Why');
    expect(log.last!.contains('not registered with this engine'), true);
  });

  test('listeners get clean taps and events, and record nothing themselves', () async {
    final sent = answerWith(null);
    emit('dev.tessera/taps', 'a://b/c?homeWidget=1&d=e');
    emit('dev.tessera/events', {
      'type': 'tap',
      'properties': <Object?, Object?>{'kind': 'Stocks'},
    });
    expect('${await Tessera.taps.first}', 'a://b/c?d=e');
    final event = await Tessera.onEvent.first;
    expect(event.type, 'tap');
    expect(event.properties, {'kind': 'Stocks'});
    expect(sent, []);
  });

  test("the guide's button records its action and sends it, with no set-up", () async {
    final sent = answerWith(null);
    await onButton(Uri.parse('myapp://update'));
    expect([for (final call in sent) (call as List).first], ['recordAction', 'flush']);
  });
}
