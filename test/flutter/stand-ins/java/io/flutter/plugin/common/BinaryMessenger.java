package io.flutter.plugin.common;

public interface BinaryMessenger {
  // For tests.
  void setHandler(String channel, Object handler);
}
