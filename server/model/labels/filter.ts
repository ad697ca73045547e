/** Null stands for an absent label. */
export type Label = string | null;

export interface Filter<Dimension extends string = string> {
  dimension: Dimension;
  anyOf: Label[];
}

const CONFIG_PREFIX = 'config.';

/** The key in `config.KEY`, whatever the letter case before the dot. */
export function configKeyOf(name: string): string | undefined {
  return name.toLowerCase().startsWith(CONFIG_PREFIX) ? name.slice(CONFIG_PREFIX.length) : undefined;
}
