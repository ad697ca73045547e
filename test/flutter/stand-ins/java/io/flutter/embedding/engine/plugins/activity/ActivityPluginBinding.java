package io.flutter.embedding.engine.plugins.activity;

import io.flutter.plugin.common.PluginRegistry;

public interface ActivityPluginBinding {
  void addOnNewIntentListener(PluginRegistry.NewIntentListener listener);

  void removeOnNewIntentListener(PluginRegistry.NewIntentListener listener);
}
