import { and, eq } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { links } from '@/db/schema/links';
import type { Vault } from '@/server/platform/secrets/vault';
import { type LinkView, noSuchLink, viewLink } from './link-view';
import { currentSigningKey } from './signing-keys';

/** The name is no part of the token, so the link's URL stays as it is. */
export async function renameLink(
  deps: { db: Db; vault: Vault },
  appId: number,
  linkId: string,
  name: string | null,
): Promise<LinkView> {
  const key = await currentSigningKey(deps, appId);
  const [row] = await deps.db
    .update(links)
    .set({ name })
    .where(and(eq(links.appId, appId), eq(links.id, linkId)))
    .returning();
  if (!row) throw noSuchLink();
  return viewLink(row, key);
}
