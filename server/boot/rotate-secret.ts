import { sql } from 'drizzle-orm';
import { toSnakeCase } from 'drizzle-orm/casing';
import type { AnyPgColumn } from 'drizzle-orm/pg-core';
import type { Db } from '@/db/connect';
import { PreconditionError } from '@/db/precondition-error';
import { alertChannels } from '@/db/schema/alerts';
import { installation } from '@/db/schema/installation';
import { signingKeys } from '@/db/schema/links';
import { apnsKeys } from '@/db/schema/pushes';
import { sessions } from '@/db/schema/teams';
import { newCheck, readInstallation, WRONG_SECRET } from '@/server/platform/secrets/secret-check';
import type { Vault } from '@/server/platform/secrets/vault';

/** Every column that holds what `Vault.seal` gave. */
export const SEALED_COLUMNS = {
  'Signing keys': signingKeys.sealedSecret,
  Webhooks: alertChannels.sealedWebhook,
  'APNs keys': apnsKeys.sealedKey,
};

/** Seals everything anew in one transaction, and returns how many values of each sort there were. */
export function rotateSecret(
  pool: Db,
  old: Vault,
  next: Vault,
  beforeCommit?: () => void,
): Promise<Map<string, number>> {
  return pool.transaction(async (db) => {
    // The old secret is put away once this has committed, so the commit must be on disk.
    await db.execute(sql`
      select set_config('synchronous_commit', 'on', true) where current_setting('synchronous_commit') = 'off'`);
    const row = await readInstallation(db, 'update');
    if (!row || !old.opens(row.secretCheck)) throw new PreconditionError(WRONG_SECRET);

    const counts = new Map<string, number>();
    for (const [name, column] of Object.entries(SEALED_COLUMNS))
      counts.set(name, await reseal(db, column, old, next));
    await db.update(installation).set({ secretCheck: newCheck(next) });
    // Cookies are made under the secret. Were they kept, whoever has the old one and a backup could forge them.
    await db.delete(sessions);
    beforeCommit?.();
    return counts;
  });
}

/** What does not open was sealed under a secret that is lost, and stays as it is. */
async function reseal(
  db: Db,
  column: AnyPgColumn<{ data: string }>,
  old: Vault,
  next: Vault,
): Promise<number> {
  const rows = await db.select({ sealed: column }).from(column.table);
  const changes = rows.flatMap(({ sealed }) =>
    sealed && old.opens(sealed) ? { before: sealed, after: next.seal(old.open(sealed)) } : [],
  );
  await db.execute(sql`
    update ${column.table} set ${sql.identifier(toSnakeCase(column.name))} = after
    from json_to_recordset(${JSON.stringify(changes)}::text::json) as changes (before text, after text)
    where ${column} = before`);
  return changes.length;
}
