// What the current schema holds, asked of Postgres itself, so that a new table needs no change here.
import type { Query } from '../connect';
import { LEDGER } from '../ledger';

export interface Table {
  name: string;
  columns: string[];
}

export interface Sequence {
  name: string;
  /** Null until its first use. */
  value: string | null;
}

interface ForeignKey {
  table: string;
  name: string;
  definition: string;
}

/** Without the ledger, the tables of extensions and the columns that Postgres computes. */
export function listTables(sql: Query): Promise<Table[]> {
  return sql<Table[]>`
    select relname as name, array(
      select attname::text from pg_attribute
      where attrelid = pg_class.oid and attnum > 0 and not attisdropped and attgenerated = ''
      order by attnum
    ) as columns
    from pg_class
    where relnamespace = quote_ident(current_schema())::regnamespace and relkind = 'r' and relname <> ${LEDGER}
      and not exists (
        select from pg_depend where classid = 'pg_class'::regclass and objid = pg_class.oid and deptype = 'e'
      )
    order by relname`;
}

/** Those that number the columns of these tables. */
export function listSequences(sql: Query, tables: string[]): Promise<Sequence[]> {
  return sql<Sequence[]>`
    select relname as name, pg_sequence_last_value(pg_class.oid)::text as value
    from pg_class join pg_depend on classid = 'pg_class'::regclass and objid = pg_class.oid
    where relkind = 'S' and refclassid = 'pg_class'::regclass and refobjid = any(${tables}::text[]::regclass[])`;
}

export function listForeignKeys(sql: Query, tables: string[]): Promise<ForeignKey[]> {
  return sql<ForeignKey[]>`
    select relname as "table", conname as name, pg_get_constraintdef(pg_constraint.oid) as definition
    from pg_constraint join pg_class on pg_class.oid = conrelid
    where contype = 'f' and conparentid = 0 and conrelid = any(${tables}::text[]::regclass[])`;
}
