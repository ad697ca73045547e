export interface Options {
  /** Your Tessera's address. */
  server: string;
  /** The app's SDK key, which is public. */
  key: string;
  appGroup?: string;
  debug?: boolean;
  pathSegments?: number;
  /** By WidgetKit kind or by Android provider class, the kind to report. */
  kinds?: Record<string, string>;
  movesFromTesseraSdk?: boolean;
}

type Rule = [isValid: (value: unknown) => boolean, wanted: string];

const matches = (pattern: RegExp) => (value: unknown) => typeof value === 'string' && pattern.test(value);
const BOOLEAN: Rule = [(value) => typeof value === 'boolean', 'true or false'];

const REQUIRED = ['server', 'key'];
const RULES: Record<keyof Options, Rule> = {
  server: [matches(/^https?:\/\/[^\s/]\S*$/i), 'an http or https address'],
  // An API key would be a secret shipped in the app.
  key: [matches(/^tsr_sdk_\S+$/), 'the SDK key from the Set-up page, which starts with tsr_sdk_'],
  appGroup: [matches(/^group\.\S+$/), 'an App Group, such as group.com.example.app'],
  debug: BOOLEAN,
  pathSegments: [(value) => Number.isInteger(value) && Number(value) >= 0, 'a whole number, 0 or more'],
  kinds: [
    (value) =>
      typeof value === 'object' &&
      value !== null &&
      !Array.isArray(value) &&
      Object.values(value).every(matches(/\S/)),
    'an object whose values are kinds',
  ],
  movesFromTesseraSdk: BOOLEAN,
};

/** Stops the prebuild at a mistake, since in the app it could only be logged. */
export function checkOptions(options: Options): void {
  const given = new Map<string, unknown>(Object.entries(options ?? {}));
  const names = Object.keys(RULES);
  const problems = [
    ...[...given.keys()]
      .filter((name) => !names.includes(name))
      .map((name) => `"${name}" is not an option. The options are ${names.join(', ')}.`),
    ...Object.entries(RULES)
      .filter(([name]) => REQUIRED.includes(name) || given.get(name) !== undefined)
      .filter(([name, [isValid]]) => !isValid(given.get(name)))
      .map(([name, [, wanted]]) => `"${name}" must be ${wanted}.`),
  ];
  if (problems.length > 0) throw new Error(`tessera-expo: ${problems.join(' ')}`);
}
