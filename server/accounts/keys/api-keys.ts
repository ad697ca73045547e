import { and, desc, eq, gt, isNull, or, type SQL, sql } from 'drizzle-orm';
import * as z from 'zod';
import type { Db } from '@/db/connect';
import { apiKeys } from '@/db/schema/keys';
import { findApp, noSuchApp } from '@/server/model/app';
import { requiredLabel } from '@/server/model/labels/text';
import { Refusal } from '@/server/platform/refusal';
import { hashOfToken, newToken } from '@/server/platform/secrets/tokens';
import { DAY, MINUTE } from '@/server/platform/time/days';
import { type Scope, SCOPE_NAMES } from './scopes';

export const API_KEY_PREFIX = 'tsr_api_';

export const apiKeyInput = z.object({
  name: requiredLabel(),
  /** Without them, it has them all. */
  scopes: z.array(z.enum(SCOPE_NAMES)).min(1, 'choose at least one').optional(),
  onlyApp: z.string().optional(),
  days: z.int().min(1).max(3650).optional(),
});

export interface ApiKey {
  id: string;
  teamId: string;
  name: string;
  hint: string;
  scopes: Scope[];
  /** Null for every app of the team. */
  appId: number | null;
  expiresAt: string | null;
  /** To the minute. */
  lastUsedAt: string | null;
  createdAt: string;
}

function view(row: typeof apiKeys.$inferSelect): ApiKey {
  const { id, teamId, name, hint, appId } = row;
  return {
    ...{ id, teamId, name, hint, appId },
    scopes: SCOPE_NAMES.filter((scope) => row.scopes?.includes(scope) ?? true),
    expiresAt: row.expiresAt?.toISOString() ?? null,
    lastUsedAt: row.lastUsedAt?.toISOString() ?? null,
    createdAt: row.createdAt.toISOString(),
  };
}

/** Returns the key itself, which cannot be read again. */
export async function createApiKey(
  db: Db,
  teamId: string,
  { name, scopes, onlyApp, days }: z.output<typeof apiKeyInput>,
): Promise<string> {
  const app = onlyApp === undefined ? undefined : await findApp(db, onlyApp);
  if (onlyApp !== undefined && app?.teamId !== teamId) throw noSuchApp();
  const { token, hash } = newToken(API_KEY_PREFIX);
  const expiresAt = days ? new Date(Date.now() + days * DAY) : null;
  await db
    .insert(apiKeys)
    .values({ teamId, name, scopes, appId: app?.id, expiresAt, hash, hint: token.slice(-4) });
  return token;
}

const isUnexpired = (): SQL | undefined => or(isNull(apiKeys.expiresAt), gt(apiKeys.expiresAt, sql`now()`));

export async function isInForce(db: Db, keyId: string): Promise<boolean> {
  return (await db.$count(apiKeys, and(eq(apiKeys.id, keyId), isUnexpired()))) > 0;
}

/** Finds those of the keys that are in force, and notes their use. */
export async function findApiKeys(db: Db, keys: string[]): Promise<(ApiKey | undefined)[]> {
  const hashes = keys.map(hashOfToken);
  const rows = await db
    .select()
    .from(apiKeys)
    .where(and(sql`${apiKeys.hash} = any(${sql.param(hashes)}::text[])`, isUnexpired()));
  for (const row of rows) {
    if (Date.now() - Number(row.lastUsedAt) > MINUTE)
      await db.update(apiKeys).set({ lastUsedAt: new Date() }).where(eq(apiKeys.id, row.id));
  }
  const byHash = new Map(rows.map((row) => [row.hash, view(row)]));
  return hashes.map((hash) => byHash.get(hash));
}

export function reaches(key: ApiKey, app: { id: number; teamId: string }): boolean {
  return app.teamId === key.teamId && (key.appId ?? app.id) === app.id;
}

export async function listApiKeys(db: Db, teamId: string): Promise<ApiKey[]> {
  const rows = await db
    .select()
    .from(apiKeys)
    .where(eq(apiKeys.teamId, teamId))
    .orderBy(desc(apiKeys.createdAt));
  return rows.map(view);
}

export async function revokeApiKey(db: Db, teamId: string, keyId: string): Promise<{ name: string }> {
  const [revoked] = await db
    .delete(apiKeys)
    .where(and(eq(apiKeys.teamId, teamId), eq(apiKeys.id, keyId)))
    .returning({ name: apiKeys.name });
  if (!revoked) throw new Refusal('not_found', 'This team has no API key with that id.');
  return revoked;
}
