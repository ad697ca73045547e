import { cleanText, LabelProblem } from './text';

export const MAX_CONFIG_KEYS = 20;
export const MAX_CONFIG_VALUE_LENGTH = 500;

export type Config = Record<string, string>;
export type Traits = Record<string, string | null>;

const byKey = ([a]: [string, unknown], [b]: [string, unknown]): number => (a < b ? -1 : a > b ? 1 : 0);

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function readConfig(input: unknown): Config | undefined {
  return readEntries(input, '{"city": "Oslo"}', readValue);
}

/** As a configuration, except that a trait without a value is kept as null, which removes it. */
export function readTraits(input: unknown): Traits | undefined {
  return readEntries(input, '{"plan": "plus"}', (value) => readValue(value) ?? null);
}

function readEntries<Value>(
  input: unknown,
  example: string,
  read: (value: unknown) => Value | undefined,
): Record<string, Value> | undefined {
  if (input == null || input === '') return undefined;
  if (!isObject(input)) throw new LabelProblem(`must be an object such as ${example}`);

  const entries = new Map<string, Value>();
  for (const [rawKey, rawValue] of Object.entries(input)) {
    const key = about('a key', () => cleanText(rawKey));
    const value = about(`the value of "${key}"`, () => read(rawValue));
    if (key === undefined || value === undefined) continue;
    if (entries.has(key)) throw new LabelProblem(`has the key "${key}" twice, once trimmed`);
    entries.set(key, value);
    if (entries.size > MAX_CONFIG_KEYS) throw new LabelProblem(`has more than ${MAX_CONFIG_KEYS} keys`);
  }
  // Unlike assignment, `fromEntries` makes `__proto__` an ordinary key.
  return entries.size > 0 ? Object.fromEntries([...entries].sort(byKey)) : undefined;
}

export function sortedConfig(config: Config): Config {
  return Object.fromEntries(Object.entries(config).sort(byKey));
}

/** The one spelling of a configuration: equal configurations give equal text. */
export function configText(config: Config | undefined): string | undefined {
  return config && JSON.stringify(sortedConfig(config));
}

function readValue(value: unknown): string | undefined {
  if (value == null) return undefined;
  return cleanText(typeof value === 'string' ? value : sortedJson(value, 0), MAX_CONFIG_VALUE_LENGTH);
}

function sortedJson(value: unknown, depth: number): string {
  // Each level takes two brackets, so anything deeper is too long anyway.
  if (depth > MAX_CONFIG_VALUE_LENGTH / 2) throw new LabelProblem('is nested too deeply');
  if (typeof value === 'number' && !Number.isFinite(value)) throw new LabelProblem('is too large a number');
  if (Array.isArray(value)) return `[${value.map((item) => sortedJson(item, depth + 1)).join()}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const members = Object.entries(value).sort(byKey);
  return `{${members.map(([key, item]) => `${JSON.stringify(key)}:${sortedJson(item, depth + 1)}`).join()}}`;
}

function about<T>(subject: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof LabelProblem ? new LabelProblem(`${subject} ${error.message}`) : error;
  }
}
