import { and, eq, sql } from 'drizzle-orm';
import { links } from '@/db/schema/links';
import type { Services } from '@/server/boot/services';
import { Refusal } from '@/server/platform/refusal';

/** Taps that arrive from now on are `revoked`. Those already stored keep their signature. */
export async function revokeLink(
  { db, senders }: Pick<Services, 'db' | 'senders'>,
  appId: number,
  linkId: string,
): Promise<void> {
  const revoked = await db
    .update(links)
    .set({ revokedAt: sql`coalesce(${links.revokedAt}, now())` })
    .where(and(eq(links.appId, appId), eq(links.id, linkId)))
    .returning({ id: links.id });
  if (revoked.length === 0) throw new Refusal('not_found', 'This app has no link with that id.');
  senders.clear();
}
