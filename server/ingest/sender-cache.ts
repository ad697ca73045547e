import { LRUCache } from 'lru-cache';
import type { Connection } from '@/db/connect';
import { appIdOfSdkKey } from '@/server/accounts/keys/sdk-keys';
import { isCapped } from '@/server/accounts/teams/usage';
import { type Horizon, readHorizon } from '@/server/analytics/rollups/horizon';
import { Keyring } from '@/server/links/keyring';
import { type App, findApp } from '@/server/model/app';
import type { Outages } from '@/server/platform/outages';
import type { Vault } from '@/server/platform/secrets/vault';

/** How long another server may take to notice a revocation or a changed setting. */
const FRESH_FOR = 2000;

/** An app, with all that ingest needs to know of it. */
export interface Sender {
  app: App;
  keyring: Keyring;
  horizon: Horizon | null;
  /** Whether its team has used up this month's events. */
  capped: boolean;
}

/** Spares ingest a look-up for each request. */
export class SenderCache {
  private readonly byKey = new LRUCache<string, Promise<Sender | undefined>>({ max: 10_000, ttl: FRESH_FOR });

  constructor(
    private readonly connection: Connection,
    private readonly vault: Vault,
    private readonly outages: Outages,
    private readonly defaultCap: number,
  ) {}

  ofKey(sdkKey: string): Promise<Sender | undefined> {
    let sender = this.byKey.get(sdkKey);
    if (!sender) {
      sender = appIdOfSdkKey(this.connection.db, sdkKey).then((appId) =>
        appId ? this.ofApp(appId) : undefined,
      );
      this.byKey.set(sdkKey, sender);
    }
    return sender;
  }

  async ofApp(appId: number): Promise<Sender | undefined> {
    this.outages.refuseIfAway(appId);
    const { db, sql } = this.connection;
    const [app, horizon] = await Promise.all([findApp(db, appId), readHorizon(sql, appId)]);
    if (!app) return undefined;
    const [keyring, capped] = await Promise.all([
      Keyring.load({ db, vault: this.vault }, appId),
      isCapped(db, app.teamId, this.defaultCap),
    ]);
    return { app, horizon, keyring, capped };
  }

  /** Makes a change take effect at once on this server. */
  clear(): void {
    this.byKey.clear();
  }
}
