import {
  AndroidConfig,
  type ConfigPlugin,
  withAndroidManifest,
  withEntitlementsPlist,
  withInfoPlist,
} from 'expo/config-plugins';
import { type Config, libraryGroup, libraryKinds, placeOf } from './libraries';
import { checkOptions, type Options } from './options';

const GROUPS = 'com.apple.security.application-groups';

const groupsIn = (entitlements: Record<string, unknown> = {}): string[] =>
  (entitlements[GROUPS] as string[] | undefined) ?? [];

const withGroup = (entitlements: Record<string, unknown> = {}, group: string): Record<string, string[]> => ({
  [GROUPS]: [...new Set([...groupsIn(entitlements), group])],
});

/** The JSON that `TesseraBridge.configure` takes. */
function settingsOf(options: Options, generated: Record<string, string>, appGroup?: string): string {
  const { server, key, debug, pathSegments, movesFromTesseraSdk: awaitsAdoption } = options;
  const named = new Map(Object.entries(options.kinds ?? {}));
  // A library's widget can be renamed by the name that the app gave it.
  const renamed = Object.entries(generated).map(([native, own]) => [native, named.get(own) ?? own] as const);
  const kinds = Object.fromEntries([...renamed, ...named]);
  return JSON.stringify({ server, key, appGroup, debug, pathSegments, kinds, awaitsAdoption });
}

function appGroupOf(config: Config, options: Options): string | undefined {
  const bundle = config.ios?.bundleIdentifier;
  const [first] = groupsIn(config.ios?.entitlements);
  return options.appGroup ?? first ?? libraryGroup(config) ?? (bundle && `group.${bundle}`);
}

const withIos: ConfigPlugin<Options> = (config, options) => {
  const known = appGroupOf(config, options);
  const targets = placeOf(config, '@bacons/apple-targets');
  if (known && !groupsIn(config.ios?.entitlements).includes(known)) {
    // It copies the app's groups to its targets as soon as it runs.
    if (targets >= 0 && targets < placeOf(config, 'tessera-expo'))
      throw new Error(
        'tessera-expo: List it before @bacons/apple-targets, so that widgets get its App Group.',
      );
    const entitlements = config.ios?.entitlements;
    config.ios = { ...config.ios, entitlements: { ...entitlements, ...withGroup(entitlements, known) } };
  }
  // A first prebuild asks for the bundle identifier only after the plugins have been read.
  const groupOf = (final: Config): string => {
    const group = known ?? appGroupOf(final, options);
    if (!group) throw new Error('tessera-expo: Set ios.bundleIdentifier, or the option "appGroup".');
    return group;
  };
  const entitled = withEntitlementsPlist(config, (mod) => {
    Object.assign(mod.modResults, withGroup(mod.modResults, groupOf(mod)));
    return mod;
  });
  return withInfoPlist(entitled, (mod) => {
    // Xcode would take `$(…)` for a build setting.
    const settings = settingsOf(options, libraryKinds(config).ios, groupOf(mod));
    mod.modResults.TesseraSettings = settings.replace(/\$/g, '\\u0024');
    return mod;
  });
};

const withAndroid: ConfigPlugin<Options> = (config, options) =>
  withAndroidManifest(config, (mod) => {
    const { Manifest } = AndroidConfig;
    // Android's build tools would read JSON's backslashes, and `${…}`, as their own.
    const encoded = Buffer.from(settingsOf(options, libraryKinds(config).android)).toString('base64');
    const application = Manifest.getMainApplicationOrThrow(mod.modResults);
    Manifest.addMetaDataItemToMainApplication(application, 'dev.tessera.settings', encoded);
    return mod;
  });

export const withTessera: ConfigPlugin<Options> = (config, options) => {
  checkOptions(options);
  return withAndroid(withIos(config, options), options);
};
