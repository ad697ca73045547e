/** Null stands for an absent label. */
export type Label = string | null;

export interface Filter<Dimension extends string = string> {
  dimension: Dimension;
  anyOf: Label[];
}

function keyAfter(prefix: string, name: string): string | undefined {
  return name.toLowerCase().startsWith(prefix) ? name.slice(prefix.length) : undefined;
}

/** The key in `config.KEY`, whatever the letter case before the dot. */
export const configKeyOf = (name: string): string | undefined => keyAfter('config.', name);

/** The key in `trait.KEY`, likewise. */
export const traitKeyOf = (name: string): string | undefined => keyAfter('trait.', name);

export const isTrait = (name: string): boolean => traitKeyOf(name) !== undefined;
