import { and, desc, eq } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { shareLinks } from '@/db/schema/keys';
import { type App, findApp } from '@/server/model/app';
import { Refusal } from '@/server/platform/refusal';
import { hashOfToken, newToken } from '@/server/platform/secrets/tokens';
import type { Settings } from '@/server/platform/settings';

export interface ShareLink {
  id: string;
  name: string;
  createdAt: string;
}

/** Returns the address, which cannot be read again. */
export async function createShareLink(
  { db, settings }: { db: Db; settings: Settings },
  appId: number,
  name: string,
): Promise<string> {
  const { token, hash } = newToken();
  await db.insert(shareLinks).values({ appId, name, hash });
  return `${settings.url}/share/${token}`;
}

export async function listShareLinks(db: Db, appId: number): Promise<ShareLink[]> {
  const rows = await db
    .select()
    .from(shareLinks)
    .where(eq(shareLinks.appId, appId))
    .orderBy(desc(shareLinks.createdAt));
  return rows.map(({ id, name, createdAt }) => ({ id, name, createdAt: createdAt.toISOString() }));
}

export async function revokeShareLink(db: Db, appId: number, id: string): Promise<{ name: string }> {
  const [revoked] = await db
    .delete(shareLinks)
    .where(and(eq(shareLinks.appId, appId), eq(shareLinks.id, id)))
    .returning({ name: shareLinks.name });
  if (!revoked) throw new Refusal('not_found', 'This app has no share link with that id.');
  return revoked;
}

export async function appOfShareLink(db: Db, token: string): Promise<App | undefined> {
  const [link] = await db
    .select()
    .from(shareLinks)
    .where(eq(shareLinks.hash, hashOfToken(token)));
  return link && findApp(db, link.appId);
}
