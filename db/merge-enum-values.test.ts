import { readMigrationFiles } from 'drizzle-orm/migrator';
import { expect, test } from 'vitest';
import { mergeEnumValues } from './merge-enum-values';

const migrations = readMigrationFiles({ migrationsFolder: 'db/migrations' });

test('an empty database gets every event type at once, so that a restore can use them', () => {
  const statements = mergeEnumValues(migrations).flatMap(({ sql }) => sql.map((text) => text.trim()));
  const values = ['tap', 'action', 'snapshot', 'activity', 'open', 'refresh', 'goal', 'view']
    .map((value) => `'${value}'`)
    .join(', ');
  expect(statements.filter((text) => text.includes('TYPE "public"."event_type"'))).toEqual([
    `CREATE TYPE "public"."event_type" AS ENUM(${values});`,
  ]);
});

test('an upgrade adds to the enum that it finds', () => {
  expect(mergeEnumValues(migrations.slice(1))).toEqual(migrations.slice(1));
});
