// The steps for the Expo module, with an app's own values in them.

export function expoSteps(serverUrl: string, sdkKey: string): { title: string; code: string }[] {
  return [
    {
      title: "In your app's folder, pack the module from a clone of Tessera, and install it",
      code: 'npm install "./$(npm pack --silent /path/to/tessera/sdk/expo)"',
    },
    {
      title: 'Add this to the plugins in app.json, and make a new build. It counts taps, opens and installs',
      code: JSON.stringify(['tessera-expo', { server: serverUrl, key: sdkKey }], null, 2),
    },
    {
      title: 'Give the widget a marked URL',
      code: `import { tessera } from 'tessera-expo';

export const widgetUrl = () => tessera.link('myapp://home', { kind: 'MyWidget' });`,
    },
  ];
}
