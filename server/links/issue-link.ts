import { createHash } from 'node:crypto';
import { and, eq, isNull } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { links } from '@/db/schema/links';
import { configText } from '@/server/model/labels/config';
import { DEFAULT_SURFACE } from '@/server/model/labels/names';
import { randomId } from '@/server/platform/random-id';
import { invalid, parse, Refusal } from '@/server/platform/refusal';
import type { Vault } from '@/server/platform/secrets/vault';
import { type LinkInput, linkInput } from './link-input';
import { type LinkRow, type LinkView, viewLink, warningsFor } from './link-view';
import { renameLink } from './rename-link';
import { currentSigningKey } from './signing-keys';
import { isPrefix, markUrl, MAX_URL_LENGTH, withParameter } from './url';

export interface IssuedLink {
  link: LinkView;
  /** False when the app already had a link with this destination and these labels. It gets the name, if one is given. */
  created: boolean;
}

export async function issueLink(
  deps: { db: Db; vault: Vault },
  appId: number,
  input: LinkInput,
): Promise<IssuedLink> {
  const { db } = deps;
  const key = await currentSigningKey(deps, appId);
  const draft = draftLink(appId, input);
  const link = await viewLink(draft, key);
  if (markUrl(link.destination, link.token).length > MAX_URL_LENGTH) {
    throw invalid(
      'destination',
      `The signed URL would pass ${MAX_URL_LENGTH} characters. Shorten the destination or the config.`,
    );
  }

  // Goes round again only if the twin that blocked the insert is revoked in between.
  for (;;) {
    const inserted = await db.insert(links).values(draft).onConflictDoNothing().returning({ id: links.id });
    if (inserted.length > 0) return { link, created: true };
    const [twin] = await db
      .select()
      .from(links)
      .where(and(eq(links.appId, appId), eq(links.fingerprint, draft.fingerprint), isNull(links.revokedAt)));
    if (!twin) continue;
    const isRenamed = draft.name !== null && draft.name !== twin.name;
    const existing = isRenamed
      ? await renameLink(deps, appId, twin.id, draft.name)
      : await viewLink(twin, key);
    return { link: existing, created: false };
  }
}

export interface LinkPreview {
  /** With a stand-in for the token. Null for a destination that ends in `*`. */
  url: string | null;
  labels: LinkRow['labels'];
  warnings: string[];
}

/** What `issueLink` would make of fields that are still being typed. It signs nothing, since a token would verify. */
export function previewLink(appId: number, fields: unknown): LinkPreview | { problem: string } {
  try {
    const { destination, labels } = draftLink(appId, parse(linkInput, fields));
    return {
      url: isPrefix(destination) ? null : markUrl(destination, '…'),
      labels,
      warnings: warningsFor(destination, labels.surface),
    };
  } catch (error) {
    if (error instanceof Refusal) return { problem: error.message };
    throw error;
  }
}

function draftLink(appId: number, input: LinkInput): LinkRow {
  if (input.homeWidget && isPrefix(input.destination)) {
    throw invalid(
      'homeWidget',
      'A destination that ends in * has no URL of its own. Add homeWidget to each URL in the widget.',
    );
  }
  const destination = input.homeWidget
    ? withParameter(input.destination, 'homeWidget', '1')
    : input.destination;
  const { kind, surface = DEFAULT_SURFACE, region, family, variant, config } = input;
  const identity = JSON.stringify([destination, kind, surface, region, family, variant, configText(config)]);
  return {
    appId,
    id: randomId(12),
    name: input.name ?? null,
    destination,
    labels: { kind, surface, region, family, variant, config },
    fingerprint: createHash('sha256').update(identity).digest('base64url'),
    createdAt: new Date(),
    revokedAt: null,
  };
}
