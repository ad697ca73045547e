import { createHash } from 'node:crypto';
import { and, desc, eq } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { apiKeys } from '@/db/schema/keys';
import { randomId } from '../runtime/random-id';
import { Refusal } from '../runtime/refusal';
import { type Scope, SCOPE_NAMES } from './scopes';

export const API_KEY_PREFIX = 'tsr_api_';

export interface ApiKey {
  id: string;
  teamId: string;
  name: string;
  hint: string;
  scopes: Scope[];
  createdAt: string;
}

// A key is 200 random bits, so a fast hash is as safe as a slow one.
const hashOf = (key: string): string => createHash('sha256').update(key).digest('base64url');

function view({ id, teamId, name, hint, scopes, createdAt }: typeof apiKeys.$inferSelect): ApiKey {
  const granted = SCOPE_NAMES.filter((scope) => scopes?.includes(scope) ?? true);
  return { id, teamId, name, hint, scopes: granted, createdAt: createdAt.toISOString() };
}

/** Returns the key itself, which cannot be read again. Without `scopes` it has them all. */
export async function createApiKey(
  db: Db,
  teamId: string,
  { name, scopes }: { name: string; scopes?: Scope[] },
): Promise<string> {
  const key = API_KEY_PREFIX + randomId(40);
  await db.insert(apiKeys).values({ teamId, name, scopes, hash: hashOf(key), hint: key.slice(-4) });
  return key;
}

export async function findApiKey(db: Db, key: string): Promise<ApiKey | undefined> {
  const [row] = await db
    .select()
    .from(apiKeys)
    .where(eq(apiKeys.hash, hashOf(key)));
  return row && view(row);
}

export async function listApiKeys(db: Db, teamId: string): Promise<ApiKey[]> {
  const rows = await db
    .select()
    .from(apiKeys)
    .where(eq(apiKeys.teamId, teamId))
    .orderBy(desc(apiKeys.createdAt));
  return rows.map(view);
}

export async function revokeApiKey(db: Db, teamId: string, keyId: string): Promise<void> {
  const revoked = await db
    .delete(apiKeys)
    .where(and(eq(apiKeys.teamId, teamId), eq(apiKeys.id, keyId)))
    .returning({ id: apiKeys.id });
  if (revoked.length === 0) throw new Refusal('not_found', 'This team has no API key with that id.');
}
