/** The first API level of each release, from Android 5. From Android 13 on, each has one level. */
const FIRST_LEVELS = [21, 23, 24, 26, 28, 29, 30, 31];

/** Turns an API level into the release that people know, and leaves anything else as it is. */
export function androidVersion<Given>(given: Given): Given | number {
  if (typeof given !== 'number' || given < 21) return given;
  return given >= 33 ? given - 20 : 4 + FIRST_LEVELS.filter((level) => level <= given).length;
}
