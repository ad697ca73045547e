import { desc } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { PreconditionError } from '@/db/precondition-error';
import { installation } from '@/db/schema/installation';
import { signingKeys } from '@/db/schema/links';
import { log } from '../log';
import { Refusal } from '../refusal';
import { HOW_TO_MAKE_ONE } from './secret-strength';
import { Vault } from './vault';

export const WRONG_SECRET =
  'This database was set up under another TESSERA_SECRET, or has been rotated to one. Set that one: if it was generated, it is in the file "secret" of the original data directory. If it is lost for good, see "tessera reset-secret --help".';

export const OUTDATED_SECRET =
  "This server's TESSERA_SECRET is no longer the database's. Its operator must restart it with the new one.";

export type Installation = typeof installation.$inferSelect;

/** A change of secret holds the row for `update`, and whoever stores a sealed value holds it for `share`. */
export async function readInstallation(db: Db, lock?: 'share' | 'update'): Promise<Installation | undefined> {
  const query = db.select().from(installation);
  const [row] = await (lock ? query.for(lock) : query);
  return row;
}

export async function isLenient(db: Db): Promise<boolean> {
  return (await readInstallation(db))?.lenient ?? false;
}

export function newCheck(vault: Vault): string {
  return vault.seal(Buffer.from('tessera'));
}

/** Whitespace around a secret does not count, unless the database was set up with it, as releases up to 0.2.0 allowed. */
export async function vaultOf(db: Db, secret: string): Promise<Vault> {
  const asGiven = new Vault(secret);
  if (secret === secret.trim()) return asGiven;
  const sealed = (await readInstallation(db))?.secretCheck ?? (await newestSealedKey(db));
  return sealed && asGiven.opens(sealed) ? asGiven : new Vault(secret.trim());
}

/** A database from before the check is already bound to a secret, by its signing keys. */
async function newestSealedKey(db: Db): Promise<string | undefined> {
  const [key] = await db.select().from(signingKeys).orderBy(desc(signingKeys.createdAt)).limit(1);
  return key?.sealedSecret;
}

/** Refuses any secret but the database's own. A new database takes the first that is not weak. */
export async function checkSecret(db: Db, vault: Vault): Promise<void> {
  const row = (await readInstallation(db)) ?? (await bind(db, vault));
  if (!row || !vault.opens(row.secretCheck)) throw new PreconditionError(WRONG_SECRET);
  if (vault.weakness) log.warn(`TESSERA_SECRET ${vault.weakness}. Change it with "tessera rotate-secret".`);
}

async function bind(db: Db, vault: Vault): Promise<Installation | undefined> {
  const key = await newestSealedKey(db);
  if (key && !vault.opens(key)) throw new PreconditionError(WRONG_SECRET);
  if (!key) refuseWeak(vault);
  await db
    .insert(installation)
    .values({ secretCheck: newCheck(vault), lenient: key !== undefined })
    .onConflictDoNothing();
  return readInstallation(db);
}

export function refuseWeak(vault: Vault, name = 'TESSERA_SECRET'): void {
  if (vault.weakness) throw new PreconditionError(`${name} ${vault.weakness}. ${HOW_TO_MAKE_ONE}`);
}

export async function isSecretCurrent(db: Db, vault: Vault, lock?: 'share'): Promise<boolean> {
  const row = await readInstallation(db, lock);
  return !row || vault.opens(row.secretCheck);
}

const reported = new WeakSet<Vault>();

/** Refuses, and says so in the log once, if the secret has been changed under this process. */
export async function requireCurrentSecret(db: Db, vault: Vault, lock?: 'share'): Promise<void> {
  if (await isSecretCurrent(db, vault, lock)) return;
  if (!reported.has(vault)) log.error(OUTDATED_SECRET);
  reported.add(vault);
  throw new Refusal('unavailable', OUTDATED_SECRET, { retryAfter: 60 });
}

/** For a write of sealed values. It commits before a change of secret, which then seals them anew, or not at all. */
export function whileSecretHolds<T>(pool: Db, vault: Vault, write: (db: Db) => Promise<T>): Promise<T> {
  return pool.transaction(async (db) => {
    await requireCurrentSecret(db, vault, 'share');
    return write(db);
  });
}
