import { and, eq, sql } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { links } from '@/db/schema/links';
import { noSuchLink } from './link-view';

/** Taps that arrive from now on are `revoked`. Those already stored keep their signature. */
export async function revokeLink(db: Db, appId: number, linkId: string): Promise<void> {
  const revoked = await db
    .update(links)
    .set({ revokedAt: sql`coalesce(${links.revokedAt}, now())` })
    .where(and(eq(links.appId, appId), eq(links.id, linkId)))
    .returning({ id: links.id });
  if (revoked.length === 0) throw noSuchLink();
}
