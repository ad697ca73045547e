import { and, asc, eq, isNull } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { links } from '@/db/schema/links';
import type { Vault } from '@/server/platform/secrets/vault';
import { type LinkView, viewLink } from './link-view';
import { currentSigningKey } from './signing-keys';

/** Oldest first. */
export async function listLinks(
  deps: { db: Db; vault: Vault },
  appId: number,
  { withRevoked = false } = {},
): Promise<LinkView[]> {
  const key = await currentSigningKey(deps, appId);
  const rows = await deps.db
    .select()
    .from(links)
    .where(and(eq(links.appId, appId), withRevoked ? undefined : isNull(links.revokedAt)))
    .orderBy(asc(links.createdAt), asc(links.id));
  return Promise.all(rows.map((row) => viewLink(row, key)));
}

export type SdkLink = Pick<
  LinkView,
  'id' | 'destination' | 'kind' | 'surface' | 'region' | 'family' | 'variant' | 'config' | 'token'
>;

/** What a device needs to pick a token. Names stay out, because the SDK key is public. */
export async function listSdkLinks(deps: { db: Db; vault: Vault }, appId: number): Promise<SdkLink[]> {
  const live = await listLinks(deps, appId);
  return live.map(({ id, destination, kind, surface, region, family, variant, config, token }) => {
    return { id, destination, kind, surface, region, family, variant, config, token };
  });
}
