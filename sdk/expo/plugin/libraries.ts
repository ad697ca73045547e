// What the app's config says of the widget libraries beside this plugin.
import type { ConfigPlugin } from 'expo/config-plugins';

export type Config = Parameters<ConfigPlugin<unknown>>[0];

interface LibraryOptions {
  groupIdentifier?: string;
  widgets?: { id: string; name: string; kind?: string }[];
}

const entries = (config: Config): unknown[][] =>
  (config.plugins ?? []).map((entry) => (Array.isArray(entry) ? entry : [entry]));

/** Its place among the plugins, or -1. A plugin may also be named by a file in its package. */
export const placeOf = (config: Config, library: string): number =>
  entries(config).findIndex(([name]) => typeof name === 'string' && `${name}/`.startsWith(`${library}/`));

const optionsOf = (config: Config, library: string): LibraryOptions =>
  entries(config)[placeOf(config, library)]?.[1] ?? {};

export const libraryGroup = (config: Config): string | undefined =>
  optionsOf(config, 'expo-widgets').groupIdentifier ??
  optionsOf(config, '@use-voltra/ios-client').groupIdentifier;

/** From the names that the libraries generate to those that the app gave, which its links carry. */
export function libraryKinds(config: Config): Record<'ios' | 'android', Record<string, string>> {
  const widgetsOf = (library: string): NonNullable<LibraryOptions['widgets']> =>
    optionsOf(config, library).widgets ?? [];
  return {
    ios: Object.fromEntries(
      widgetsOf('@use-voltra/ios-client').map(({ id, kind }) => [kind ?? `Voltra_Widget_${id}`, id]),
    ),
    android: Object.fromEntries([
      ...widgetsOf('@use-voltra/android-client').map(({ id }) => [`VoltraWidget_${id}Receiver`, id] as const),
      ...widgetsOf('expo-widgets').map(({ name }) => [`${name}Provider`, name] as const),
    ]),
  };
}
