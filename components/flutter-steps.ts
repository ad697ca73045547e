/** The Set-up tab for Flutter. The app's own values are only in the JSON, so no language has to quote them. */
export function flutterSteps(serverUrl: string, sdkKey: string): { title: string; code: string }[] {
  return [
    {
      title: "In pubspec.yaml, add the plugin from Tessera's repository, and list its settings as an asset",
      code: `dependencies:
  tessera_flutter:
    git:
      url: TESSERA_GIT_ADDRESS
      path: sdk/flutter

flutter:
  assets:
    - tessera.json`,
    },
    {
      title: "Write tessera.json beside it, with your widgets' App Group",
      code: JSON.stringify({ server: serverUrl, key: sdkKey, appGroup: 'group.com.example.app' }, null, 2),
    },
    {
      title: 'With CocoaPods, add this to the Podfile, above its targets',
      code: "pod 'TesseraWidgets', :path => '.symlinks/plugins/tessera_flutter/ios'",
    },
    {
      title: 'In AppDelegate.swift, let Tessera see taps before the other plugins are registered',
      code: `import tessera_flutter

TesseraPlugin.observeTaps(in: engineBridge.pluginRegistry)
GeneratedPluginRegistrant.register(with: engineBridge.pluginRegistry)`,
    },
    {
      title: 'In an iOS widget, configure it in the bundle, and use tesseraURL in place of widgetURL',
      code: `import TesseraWidgets

init() { TesseraHomeWidget.configure() }

var body: some View {
  Text("Home").tesseraURL(TesseraHomeWidget.url("myapp://app/home"), kind: "MyWidget")
}`,
    },
    {
      title: "In an Android widget's provider, give a view a marked link",
      code: `import dev.tessera.Tessera
import dev.tessera.flutter.TesseraHomeWidget

val labels = Tessera.labels(context, widgetId)
views.setOnClickPendingIntent(R.id.root, TesseraHomeWidget.pendingIntent(context, "myapp://app/home", labels))`,
    },
    {
      title: 'In Dart, route the clean URL. Taps are recorded even without this',
      code: `import 'package:tessera_flutter/tessera_flutter.dart';

Tessera.taps.listen(route);`,
    },
  ];
}
