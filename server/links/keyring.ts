import { and, isNotNull } from 'drizzle-orm';
import { LRUCache } from 'lru-cache';
import type { Db } from '@/db/connect';
import { isAnyOf } from '@/db/is-any-of';
import { links } from '@/db/schema/links';
import { groupBy } from '@/server/platform/group-by';
import type { Vault } from '@/server/platform/secrets/vault';
import { loadSigningKeys, openSigningKeys, readSealedKeys } from './signing-keys';
import { type Claims, keyIdOf, type SigningKey, verifyToken } from './token';

interface Genuine {
  claims: Claims;
  keyId: string;
}

export interface VerifiedToken {
  claims: Claims;
  revoked: boolean;
}

// The same few tokens arrive all day. Revocation is looked up each time, so this never goes stale.
const genuineTokens = new LRUCache<string, Genuine>({
  maxSize: 4_000_000,
  sizeCalculation: (_, token) => token.length,
});

/** What one app needs in order to verify tokens. */
export class Keyring {
  private constructor(
    private readonly deps: { db: Db; vault: Vault },
    private readonly appId: number,
    private keys: SigningKey[],
    private readonly revokedLinks: Set<string>,
  ) {}

  /** Reads many apps at once. An app's keys are opened, and may fail to, only when it is asked for. */
  static async loadAll(
    deps: { db: Db; vault: Vault },
    appIds: number[],
  ): Promise<(appId: number) => Promise<Keyring>> {
    const revoked = await deps.db
      .select({ appId: links.appId, id: links.id })
      .from(links)
      .where(and(isAnyOf(links.appId, appIds), isNotNull(links.revokedAt)));
    const revokedByApp = groupBy(revoked, ({ appId }) => appId);
    const keysByApp = groupBy(await readSealedKeys(deps.db, appIds), ({ appId }) => appId);
    return async (appId) =>
      new Keyring(
        deps,
        appId,
        await openSigningKeys(deps, keysByApp.get(appId) ?? []),
        new Set(revokedByApp.get(appId)?.map(({ id }) => id)),
      );
  }

  has(keyId: string | undefined): boolean {
    return this.keys.some(({ id }) => id === keyId);
  }

  /** The genuine ones among `tokens`. Each of the others is damaged, forged or another app's. */
  async verify(tokens: Iterable<string>): Promise<Map<string, VerifiedToken>> {
    const verified = new Map<string, VerifiedToken>();
    let reloaded = false;
    for (const token of new Set(tokens)) {
      let genuine = genuineTokens.get(token);
      const keyId = genuine?.keyId ?? keyIdOf(token);
      if (keyId === undefined) continue;
      // The key may be newer than this keyring, and a verdict of `invalid` is for good.
      if (!reloaded && !this.has(keyId)) {
        this.keys = await loadSigningKeys(this.deps, this.appId);
        reloaded = true;
      }
      const key = this.keys.find(({ id }) => id === keyId);
      if (!key) continue;
      genuine ??= await verifyAndRemember(token, key);
      if (genuine?.claims.aud !== String(this.appId)) continue;
      verified.set(token, {
        claims: genuine.claims,
        revoked: key.revoked || this.revokedLinks.has(genuine.claims.sub),
      });
    }
    return verified;
  }
}

async function verifyAndRemember(token: string, key: SigningKey): Promise<Genuine | undefined> {
  const claims = await verifyToken(token, key);
  if (!claims) return undefined;
  const genuine = { claims, keyId: key.id };
  genuineTokens.set(token, genuine);
  return genuine;
}
