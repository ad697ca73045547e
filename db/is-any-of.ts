import { type Column, type SQL, sql } from 'drizzle-orm';

/** Drizzle's `inArray` has a parameter for each value, and so a prepared statement for each length. */
export function isAnyOf(column: Column, ids: number[]): SQL {
  return sql`${column} = any(${`{${ids.join()}}`}::int[])`;
}
