import 'dart:async';

// For tests: the native side, by a channel's name.
final callHandlers = <String, Future<Object?>? Function(MethodCall call)?>{};
final streamHandlers = <String, void Function(StreamSink<Object?> sink)>{};

class MethodCall {
  const MethodCall(this.method, [this.arguments]);
  final String method;
  final dynamic arguments;
}

class PlatformException implements Exception {
  PlatformException({required this.code, this.message});
  final String code;
  final String? message;
}

class MissingPluginException implements Exception {}

class MethodChannel {
  const MethodChannel(this.name);
  final String name;

  Future<T?> invokeMethod<T>(String method, [dynamic arguments]) async {
    final handler = callHandlers[name] ?? (throw MissingPluginException());
    return await handler(MethodCall(method, arguments)) as T?;
  }
}

class EventChannel {
  const EventChannel(this.name);
  final String name;

  Stream<dynamic> receiveBroadcastStream() {
    late StreamController<Object?> controller;
    controller = StreamController.broadcast(onListen: () => streamHandlers[name]!(controller));
    return controller.stream;
  }
}
