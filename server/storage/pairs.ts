// Release 0.1.0 kept the taps of a closed day six times over, each time with some of their labels. Any two labels are
// together in one of these copies, and a report reads the first that has all that it needs.

const TAP = ['kind', 'family', 'surface', 'region', 'variant', 'link'];
const VERSIONS = ['platform', 'osVersion', 'appVersion'];
const PLACE = ['platform', 'country'];

/** Each also has `signature`. */
export const TAP_PAIRS = [
  [...VERSIONS, 'country'],
  [...TAP, ...VERSIONS],
  [...TAP, ...PLACE],
  [...TAP, 'config'],
  ['config', ...VERSIONS],
  ['config', ...PLACE],
];

export const pairType = (index: number): string => `tap_pairs_${index}`;

/** The type of the closed facts that have these labels, if any does. */
export function pairTypeWith(labels: string[]): string | undefined {
  const known = TAP_PAIRS.flat();
  const index = TAP_PAIRS.findIndex((kept) =>
    labels.every((label) => kept.includes(label) || !known.includes(label)),
  );
  return index < 0 ? undefined : pairType(index);
}
