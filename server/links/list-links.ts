import { and, asc, eq, isNull } from 'drizzle-orm';
import { links } from '@/db/schema/links';
import type { Services } from '@/server/boot/services';
import { type LinkView, viewLink } from './link-view';
import { currentSigningKey } from './signing-keys';

/** Oldest first. */
export async function listLinks(
  services: Pick<Services, 'db' | 'vault'>,
  appId: number,
  { withRevoked = false } = {},
): Promise<LinkView[]> {
  const key = await currentSigningKey(services, appId);
  const rows = await services.db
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
export async function listSdkLinks(
  services: Pick<Services, 'db' | 'vault'>,
  appId: number,
): Promise<SdkLink[]> {
  const live = await listLinks(services, appId);
  return live.map(({ id, destination, kind, surface, region, family, variant, config, token }) => {
    return { id, destination, kind, surface, region, family, variant, config, token };
  });
}
