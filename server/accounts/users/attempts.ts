import { and, eq, gt, lt, sql } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { attempts } from '@/db/schema/accounts';
import { Refusal } from '@/server/platform/refusal';
import { hashOfToken } from '@/server/platform/secrets/tokens';

const WINDOW_MINUTES = 15;

/** Counts one try of something, on all servers together, and refuses past the limit. */
export async function attempt(db: Db, key: string, limit: number): Promise<void> {
  await db.delete(attempts).where(lt(attempts.expiresAt, sql`now()`));
  const [row] = await db
    .insert(attempts)
    .values({
      hash: hashOfToken(key),
      count: 1,
      expiresAt: sql`now() + make_interval(mins => ${WINDOW_MINUTES})`,
    })
    .onConflictDoUpdate({ target: attempts.hash, set: { count: sql`${attempts.count} + 1` } })
    .returning();
  if (row && row.count > limit) {
    throw new Refusal('rate_limited', `Too many tries. Wait ${WINDOW_MINUTES} minutes, and try again.`, {
      retryAfter: 60 * WINDOW_MINUTES,
    });
  }
}

/** Says whether there were any. */
export async function forgetAttempts(db: Db, key: string): Promise<boolean> {
  const forgotten = await db
    .delete(attempts)
    .where(and(eq(attempts.hash, hashOfToken(key)), gt(attempts.expiresAt, sql`now()`)))
    .returning();
  return forgotten.length > 0;
}
