import { readMigrationFiles } from 'drizzle-orm/migrator';
import type { Query } from '@/db/connect';
import { schemaVersion } from '@/db/migrate';
import { migrationsFolder } from './paths';
import { Refusal } from './refusal';

let knownVersion: number | undefined;

/** Refuses unless this server could store an event now. */
export async function checkReady(sql: Query): Promise<void> {
  const [readOnly] = await sql`select 1 where current_setting('transaction_read_only')::boolean`;
  if (readOnly) throw notReady('The database is read-only.');
  knownVersion ??= readMigrationFiles({ migrationsFolder }).length;
  if ((await schemaVersion(sql)) > knownVersion) {
    throw notReady('A newer Tessera has migrated the database. Upgrade this server.');
  }
}

function notReady(message: string): Refusal {
  return new Refusal('unavailable', message, { retryAfter: 5 });
}
