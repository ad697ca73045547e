// What this package uses of its peers, so that it builds without them. `npm run test:expo` checks it with the real ones.

declare const __DEV__: boolean;

declare module 'expo' {
  export function requireOptionalNativeModule<Module>(name: string): Module | null;
}

declare module 'react-native' {
  export const AppState: {
    addEventListener(type: 'change', listener: (state: string) => void): { remove(): void };
  };
}

declare module 'expo/config-plugins' {
  interface Config {
    plugins?: (string | [] | [string] | [string, unknown])[];
    ios?: { bundleIdentifier?: string; entitlements?: Record<string, unknown> };
  }
  type Mod<Results> = (
    config: Config,
    change: (config: Config & { modResults: Results }) => Config & { modResults: Results },
  ) => Config;

  export type ConfigPlugin<Options> = (config: Config, options: Options) => Config;
  export const withInfoPlist: Mod<Record<string, unknown>>;
  export const withEntitlementsPlist: Mod<Record<string, unknown>>;
  export const withAndroidManifest: Mod<object>;
  export const AndroidConfig: {
    Manifest: {
      getMainApplicationOrThrow(manifest: object): object;
      addMetaDataItemToMainApplication(application: object, name: string, value: string): object;
    };
  };
}
