// Which schema Tessera lives in, and which tables there are its own. Statements name no schema, and follow search_path.
import type { MigrationMeta } from 'drizzle-orm/migrator';
import type { Query } from './connect';
import { LEDGER } from './ledger';
import { PreconditionError } from './precondition-error';

const TABLE_CHANGE =
  /^\s*(create|drop|alter) table (?:if (?:not )?exists )?(?:"public"\.)?"?(\w+)"?(?: rename to "?(\w+))?/gim;

export const OWN_SCHEMA_ADVICE =
  'Give Tessera a database or a schema of its own: docs/hosting/databases.md has the steps.';

export function quote(identifier: string): string {
  return `"${identifier.replaceAll('"', '""')}"`;
}

/** The tables that these migrations leave behind. */
export function tablesOf(migrations: MigrationMeta[]): string[] {
  const tables = new Set<string>();
  const script = migrations.flatMap(({ sql }) => sql).join('\n');
  for (const [, verb = '', name = '', newName] of script.matchAll(TABLE_CHANGE)) {
    if (/create/i.test(verb)) tables.add(name);
    if (/drop/i.test(verb) || newName) tables.delete(name);
    if (newName) tables.add(newName);
  }
  return [...tables].sort();
}

/**
 * Narrows the transaction's search path to one schema: the first that holds Tessera, or else the first of all.
 * Refuses a path on which other sessions would miss Tessera's tables.
 */
export async function enterSchema(sql: Query, migrations: MigrationMeta[]): Promise<void> {
  const installed = await sql<{ schema: string; isOnPath: boolean; isOwn: boolean }[]>`
    select schemaname as schema, schemaname = any(current_schemas(false)) as "isOnPath",
      tableowner = current_user as "isOwn"
    from pg_tables where tablename = ${LEDGER} or (schemaname, tablename) = ('public', 'fold_queue')
    order by array_position(current_schemas(false), schemaname)`;
  const [session] = await sql<[{ path: string; first: string | null; isFromUrl: boolean }]>`
    select setting as path, current_schema() as first, source = 'client' as "isFromUrl"
    from pg_settings where name = 'search_path'`;
  const path = `search_path (${session.path})`;

  const home = installed.find(({ isOnPath }) => isOnPath)?.schema;
  const missed = installed.find(({ isOwn }) => isOwn)?.schema;
  // A default that changed under an installation would otherwise start an empty one beside it.
  if (!home && missed && !session.isFromUrl) {
    throw new PreconditionError(
      `Tessera's tables are in the schema ${missed}, which ${path} leaves out. Add it there. For a second installation, use another role.`,
    );
  }
  const schema = home ?? session.first;
  if (!schema) {
    throw new PreconditionError(
      `No schema in ${path} exists and is open to this role. Create one, or grant USAGE and CREATE on it.`,
    );
  }

  const hiding = await sql<{ name: string }[]>`
    select schemaname || '.' || tablename as name from pg_tables
    where tablename = any(${tablesOf(migrations)}::text[])
      and array_position(current_schemas(false), schemaname) < array_position(current_schemas(false), ${schema}::name)`;
  if (hiding.length > 0) {
    throw new PreconditionError(
      `${hiding.map(({ name }) => name).join(', ')} would be taken for Tessera's own. Put the schema ${schema} first in ${path}.`,
    );
  }
  await sql`select set_config('search_path', ${quote(schema)}, true)`;
}

/** Refuses unless these tables can be made in the current schema. */
export async function requireFreeNames(sql: Query, tables: string[]): Promise<void> {
  const [room] = await sql<[{ schema: string; role: string; mayCreate: boolean; taken: string[] }]>`
    select current_schema() as schema, current_user as role,
      has_schema_privilege(current_schema()::text, 'create') as "mayCreate",
      array(select name from unnest(${tables}::text[]) as name where to_regclass(name) is not null) as taken`;
  if (!room.mayCreate) {
    throw new PreconditionError(
      `The role ${room.role} has no permission to create tables in the schema ${room.schema}. Grant it CREATE there, or put a schema of its own in its search_path.`,
    );
  }
  if (room.taken.length > 0) {
    throw new PreconditionError(
      `The schema ${room.schema} already has tables with names that Tessera needs: ${room.taken.join(', ')}. Nothing was changed. ${OWN_SCHEMA_ADVICE}`,
    );
  }
}
