// Code for the SDKs, with an app's own values in it.
import type { LinkView } from '@/server/links/link-view';
import { kotlinMap, kotlinString, swiftString, tsString } from '@/server/links/literals';
import { expoSteps } from './expo-steps';
import { flutterSteps } from './flutter-steps';

export const SDK_NAMES = {
  swift: 'Swift',
  android: 'Android',
  expo: 'Expo',
  flutter: 'Flutter',
  js: 'React Native',
};

export type Sdk = keyof typeof SDK_NAMES;

interface Step {
  title: string;
  code: string;
}

export function setupSteps(serverUrl: string, sdkKey: string): Record<Sdk, Step[]> {
  return {
    expo: expoSteps(serverUrl, sdkKey),
    flutter: flutterSteps(serverUrl, sdkKey),
    swift: [
      {
        title:
          "Add Tessera's repository as a package to the app and its widget extension. Give both one App Group, and configure it in the init of both",
        code: `Tessera.configure(\n  server: ${swiftString(serverUrl)},\n  key: ${swiftString(sdkKey)},\n  appGroup: "group.com.example.app")`,
      },
      {
        title: 'In the widget, use this in place of widgetURL',
        code: '.tesseraURL(URL(string: "myapp://home"), kind: "MyWidget")',
      },
      {
        title: 'In the app, record the tap and route the clean URL',
        code: '.onOpenURL { route(Tessera.handle($0).url) }',
      },
    ],
    js: [
      {
        title: "In your app's folder, pack the SDK from a clone of Tessera, and install it",
        code: 'npm install "./$(npm pack --silent /path/to/tessera/sdk/js)" @react-native-async-storage/async-storage',
      },
      {
        title: 'Configure it in a file that index.js imports first',
        code: `import AsyncStorage from '@react-native-async-storage/async-storage';
import { AppState, Linking, Platform } from 'react-native';
import { tessera } from 'tessera-sdk';

tessera.configure({
  url: ${tsString(serverUrl)},
  sdkKey: ${tsString(sdkKey)},
  storage: AsyncStorage,
  device: { platform: Platform.OS },
  Linking,
  AppState,
});`,
      },
      {
        title: 'Give the widget a marked URL. Taps on it are then recorded',
        code: "export async function widgetUrl(): Promise<string> {\n  return tessera.link('myapp://home', { kind: 'MyWidget' });\n}",
      },
    ],
    android: [
      {
        title: "Build the SDK in a clone of Tessera, and put the JAR in your app's libs folder",
        code: `mvn -q -f sdk/android -DskipTests package
cp sdk/android/target/tessera-android.jar /path/to/app/libs/

# Add this to the dependencies in build.gradle.kts:
# implementation(files("libs/tessera-android.jar"))`,
      },
      {
        title: 'Configure it in Application.onCreate',
        code: `Tessera.configure(this, ${kotlinString(serverUrl)}, ${kotlinString(sdkKey)})`,
      },
      {
        title: "In the widget's provider, give a view a marked link",
        code: 'views.setOnClickPendingIntent(R.id.root, Tessera.pendingIntent(context, "myapp://home", Tessera.labels(context, widgetId)))',
      },
      {
        title: 'In the activity, record the tap',
        code: '// In onCreate\nTessera.handle(intent, savedInstanceState)\n\n// In onNewIntent\nTessera.handle(intent)',
      },
    ],
  };
}

const SWIFT_SURFACES = new Map([
  ['live_activity', '.liveActivity'],
  ...['control', 'siri', 'shortcut'].map((name) => [name, `.${name}`] as const),
]);

/** The call that marks a URL so that it takes this link's token. */
export function linkSnippets(link: LinkView): Record<'swift' | 'ts' | 'kotlin', string> {
  const { destination, kind, family, region, config, variant } = link;
  const labels = {
    kind,
    surface: link.surface === 'widget' ? null : link.surface,
    family,
    region,
    config,
    variant,
  };
  const url = destination.replace(/\*$/, '');
  const list = (quote: (text: string) => string, brackets: string, surface = quote): string =>
    Object.entries(labels)
      .flatMap(([name, value]) => {
        if (value === null) return [];
        if (typeof value === 'string') return `${name}: ${(name === 'surface' ? surface : quote)(value)}`;
        const pairs = Object.entries(value).map(([key, text]) => `${quote(key)}: ${quote(text)}`);
        return `${name}: ${brackets[0]}${pairs.join(', ')}${brackets[1]}`;
      })
      .join(', ');
  const swiftSurface = (name: string): string =>
    SWIFT_SURFACES.get(name) ?? `.init(rawValue: ${swiftString(name)})`;
  const kotlinLabels = Object.entries(labels).flatMap(([name, value]) => {
    if (value === null) return [];
    return `${name} = ${typeof value === 'string' ? kotlinString(value) : kotlinMap(Object.entries(value))}`;
  });
  return {
    swift:
      labels.surface === null && family === null
        ? `.tesseraURL(URL(string: ${swiftString(url)}), ${list(swiftString, '[]')})`
        : `Tessera.link(URL(string: ${swiftString(url)})!, .init(${list(swiftString, '[]', swiftSurface)}))`,
    ts: `tessera.link(${tsString(url)}, { ${list(tsString, '{}')} })`,
    kotlin: `Tessera.pendingIntent(context, ${kotlinString(url)}, Labels(${kotlinLabels.join(', ')}))`,
  };
}
