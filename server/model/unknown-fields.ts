import { isObject } from './labels/config';

/** The fields that a schema with these names would drop. A null asks for nothing, and many programs send one. */
export function unknownFields(given: unknown, known: string[]): string[] {
  return isObject(given)
    ? Object.keys(given).filter((name) => given[name] !== null && !known.includes(name))
    : [];
}
