import { isObject } from './labels/config';

/** The fields that a schema with these names would drop. A null asks for nothing, and many programs send one. */
export function unknownFields(given: unknown, known: string[]): string[] {
  return Object.entries(isObject(given) ? given : {})
    .filter(([name, value]) => value !== null && !known.includes(name))
    .map(([name]) => name);
}
