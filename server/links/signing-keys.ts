import { randomBytes } from 'node:crypto';
import { and, desc, eq, isNull } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { isAnyOf } from '@/db/is-any-of';
import { signingKeys } from '@/db/schema/links';
import { randomId } from '@/server/platform/random-id';
import { Refusal } from '@/server/platform/refusal';
import { required } from '@/server/platform/required';
import { requireCurrentSecret, whileSecretHolds } from '@/server/platform/secrets/secret-check';
import type { Vault } from '@/server/platform/secrets/vault';
import type { SigningKey } from './token';

export interface SigningKeyView {
  id: string;
  /** The current key signs, a rotated one still verifies, and a revoked one does neither. */
  status: 'current' | 'rotated' | 'revoked';
  createdAt: string;
}

const WRONG_SECRET =
  "This server's TESSERA_SECRET does not open the app's signing keys. Set the secret that they were made with; if it is lost, rotate the signing key and revoke the old ones.";

type SealedKey = typeof signingKeys.$inferSelect;

/** Newest first. */
export function readSealedKeys(db: Db, appIds: number[]): Promise<SealedKey[]> {
  return db
    .select()
    .from(signingKeys)
    .where(isAnyOf(signingKeys.appId, appIds))
    .orderBy(desc(signingKeys.createdAt));
}

export async function loadSigningKeys(deps: { db: Db; vault: Vault }, appId: number): Promise<SigningKey[]> {
  return openSigningKeys(deps, await readSealedKeys(deps.db, [appId]));
}

export async function openSigningKeys(
  { db, vault }: { db: Db; vault: Vault },
  rows: SealedKey[],
): Promise<SigningKey[]> {
  const keys: SigningKey[] = [];
  for (const { id, sealedSecret, revokedAt } of rows) {
    try {
      keys.push({ id, secret: vault.open(sealedSecret), revoked: revokedAt !== null });
    } catch {
      if (revokedAt) continue;
      // Going on without the key would store genuine taps as invalid, for good.
      await requireCurrentSecret(db, vault);
      throw new Refusal('unavailable', WRONG_SECRET, { retryAfter: 60 });
    }
  }
  return keys;
}

export async function currentSigningKey(deps: { db: Db; vault: Vault }, appId: number): Promise<SigningKey> {
  const keys = await loadSigningKeys(deps, appId);
  return required(
    keys.find((key) => !key.revoked),
    'a signing key',
  );
}

export async function listSigningKeys(db: Db, appId: number): Promise<SigningKeyView[]> {
  const rows = await readSealedKeys(db, [appId]);
  const current = rows.find((row) => !row.revokedAt);
  return rows.map((row) => ({
    id: row.id,
    status: row.revokedAt ? 'revoked' : row === current ? 'current' : 'rotated',
    createdAt: row.createdAt.toISOString(),
  }));
}

/** Adds a key, which signs from now on. */
export async function rotateSigningKey(
  { db, vault }: { db: Db; vault: Vault },
  appId: number,
): Promise<SigningKeyView> {
  const [row] = await whileSecretHolds(db, vault, (tx) =>
    tx
      .insert(signingKeys)
      .values({ appId, id: randomId(8), sealedSecret: vault.seal(randomBytes(32)) })
      .returning(),
  );
  const { id, createdAt } = required(row, 'the new key');
  return { id, status: 'current', createdAt: createdAt.toISOString() };
}

export async function revokeSigningKey(db: Db, appId: number, keyId: string): Promise<void> {
  const key = (await listSigningKeys(db, appId)).find(({ id }) => id === keyId);
  if (!key) throw new Refusal('not_found', 'This app has no signing key with that id.');
  if (key.status === 'current')
    throw new Refusal('conflict', 'This key signs new links. Rotate first, then revoke it.');
  await db
    .update(signingKeys)
    .set({ revokedAt: new Date() })
    .where(and(eq(signingKeys.appId, appId), eq(signingKeys.id, keyId), isNull(signingKeys.revokedAt)));
}
