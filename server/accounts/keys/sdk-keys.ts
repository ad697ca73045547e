import { and, desc, eq, gt, isNull, or, type SQL, sql } from 'drizzle-orm';
import type { Db, Query } from '@/db/connect';
import { sdkKeys } from '@/db/schema/keys';
import { randomId } from '@/server/platform/random-id';
import { Refusal } from '@/server/platform/refusal';

export const SDK_KEY_PREFIX = 'tsr_sdk_';

export interface SdkKeyView {
  key: string;
  createdAt: string;
  expiresAt: string | null;
}

const isInForce = (): SQL | undefined => or(isNull(sdkKeys.expiresAt), gt(sdkKeys.expiresAt, sql`now()`));

export async function createSdkKey(db: Db, appId: number): Promise<string> {
  const key = SDK_KEY_PREFIX + randomId(24);
  await db.insert(sdkKeys).values({ key, appId });
  return key;
}

/** The keys in force, newest first. */
export async function listSdkKeys(db: Db, appId: number): Promise<SdkKeyView[]> {
  const rows = await db
    .select()
    .from(sdkKeys)
    .where(and(eq(sdkKeys.appId, appId), isInForce()))
    .orderBy(desc(sdkKeys.createdAt));
  return rows.map(({ key, createdAt, expiresAt }) => ({
    key,
    createdAt: createdAt.toISOString(),
    expiresAt: expiresAt?.toISOString() ?? null,
  }));
}

/** For those of the keys that are in force. */
export async function appIdsOfSdkKeys(query: Query, keys: string[]): Promise<Map<string, number>> {
  const rows = await query<{ key: string; appId: number }[]>`
    select key, app_id as "appId" from sdk_keys where key = any(${keys}::text[]) and (expires_at is null or expires_at > now())`;
  return new Map(rows.map(({ key, appId }) => [key, appId]));
}

/** Adds a key. The others work for at most so many more days, since installed apps still hold them. */
export async function rotateSdkKey(db: Db, appId: number, overlapDays: number): Promise<void> {
  await db.transaction(async (tx) => {
    await tx
      .update(sdkKeys)
      .set({ expiresAt: sql`least(${sdkKeys.expiresAt}, now() + make_interval(days => ${overlapDays}))` })
      .where(eq(sdkKeys.appId, appId));
    await createSdkKey(tx, appId);
  });
}

export async function revokeSdkKey(db: Db, appId: number, key: string): Promise<void> {
  const index = (await listSdkKeys(db, appId)).findIndex((each) => each.key === key);
  if (index < 0) throw new Refusal('not_found', 'This app has no such SDK key.');
  if (index === 0) throw new Refusal('conflict', 'This is the newest key. Rotate first, then revoke it.');
  await db.delete(sdkKeys).where(eq(sdkKeys.key, key));
}
