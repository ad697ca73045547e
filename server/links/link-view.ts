import type { links } from '@/db/schema/links';
import { type Config, sortedConfig } from '@/server/model/labels/config';
import { Refusal } from '@/server/platform/refusal';
import { signToken, type SigningKey } from './token';
import { isPrefix, markUrl } from './url';

export type LinkRow = typeof links.$inferSelect;

export interface LinkView {
  id: string;
  name: string | null;
  destination: string;
  kind: string;
  surface: string;
  region: string | null;
  family: string | null;
  variant: string | null;
  config: Config | null;
  token: string;
  /** Null for a destination that ends in `*`: the device adds the token to each URL. */
  url: string | null;
  warnings: string[];
  createdAt: string;
  revokedAt: string | null;
}

export const noSuchLink = (): Refusal => new Refusal('not_found', 'This app has no link with that id.');

export async function viewLink(row: LinkRow, key: SigningKey): Promise<LinkView> {
  const { id, name, destination } = row;
  // Listed one by one, because jsonb reorders keys and the token must not change.
  const { kind, surface, region, family, variant } = row.labels;
  const config = row.labels.config && sortedConfig(row.labels.config);
  const claims = { aud: String(row.appId), sub: id, to: destination, kind, surface, region, family, variant };
  const token = await signToken({ ...claims, config }, key);
  return {
    id,
    name,
    destination,
    kind,
    surface,
    region: region ?? null,
    family: family ?? null,
    variant: variant ?? null,
    config: config ?? null,
    token,
    url: isPrefix(destination) ? null : markUrl(destination, token),
    warnings: warningsFor(destination, surface),
    createdAt: row.createdAt.toISOString(),
    revokedAt: row.revokedAt?.toISOString() ?? null,
  };
}

export function warningsFor(destination: string, surface: string): string[] {
  const warnings: string[] = [];
  if (destination.slice(0, -1).includes('*')) {
    warnings.push(
      'Only a last * is a wildcard. Any other is an ordinary character, so issue a link for each host or prefix.',
    );
  }
  if (surface === 'control' && !/^https:/i.test(destination)) {
    warnings.push(
      'Controls open URLs with OpenURLIntent, which Apple documents for universal links only. Use an https link.',
    );
  }
  return warnings;
}
