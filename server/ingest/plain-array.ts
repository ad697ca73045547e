/** The text of a Postgres array of numbers, UUIDs or other values that need no escaping, and so are spared the driver's. */
export function plainArray(values: (string | number | boolean | null)[]): string {
  return `{${values.map((value) => value ?? 'null').join()}}`;
}
