/** For a value that the code around it guarantees and the compiler cannot see. */
export function required<T>(value: T | null | undefined, what: string): T {
  if (value == null) throw new Error(`Expected ${what}`);
  return value;
}
