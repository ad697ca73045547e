import type { MigrationMeta } from 'drizzle-orm/migrator';

const CREATED = /^\s*CREATE TYPE (\S+) AS ENUM\(/;
const ADDED = /^\s*ALTER TYPE (\S+) ADD VALUE ('\w+');\s*$/;

/**
 * Where these migrations both create an enum and add to it, has them create it with all its values. A value that was
 * added cannot be used until its transaction commits, and a restore loads rows in the transaction that migrates.
 */
export function mergeEnumValues(migrations: MigrationMeta[]): MigrationMeta[] {
  const statements = migrations.flatMap(({ sql }) => sql);
  const created = new Set(statements.flatMap((statement) => CREATED.exec(statement)?.[1] ?? []));
  const additions = statements.flatMap((statement) => {
    const [, type = '', value = ''] = ADDED.exec(statement) ?? [];
    return created.has(type) ? { statement, type, value } : [];
  });
  const merged = (statement: string): string[] => {
    if (additions.some((addition) => addition.statement === statement)) return [];
    const values = additions.filter(({ type }) => type === CREATED.exec(statement)?.[1]);
    return [values.reduce((text, { value }) => text.replace(/\);\s*$/, `, ${value});`), statement)];
  };
  return migrations.map((migration) => ({ ...migration, sql: migration.sql.flatMap(merged) }));
}
