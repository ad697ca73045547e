import { and, desc, eq, gt, isNull, or, type SQL, sql } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { sdkKeys } from '@/db/schema/keys';
import { randomId } from '../runtime/random-id';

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

export async function appIdOfSdkKey(db: Db, key: string): Promise<number | undefined> {
  const [row] = await db
    .select({ appId: sdkKeys.appId })
    .from(sdkKeys)
    .where(and(eq(sdkKeys.key, key), isInForce()));
  return row?.appId;
}
