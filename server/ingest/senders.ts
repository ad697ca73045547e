import { LRUCache } from 'lru-cache';
import type { Db } from '@/db/connect';
import { type App, findApp } from '../apps/app';
import { appIdOfSdkKey } from '../keys/sdk-keys';
import { Keyring } from '../links/keyring';
import type { Vault } from '../runtime/vault';

/** How long another server may take to notice a revocation or a changed setting. */
const FRESH_FOR = 2000;

/** An app, with all that ingest needs to know of it. */
export interface Sender {
  app: App;
  keyring: Keyring;
}

/** Spares ingest a look-up for each request. */
export class Senders {
  private readonly byKey = new LRUCache<string, Promise<Sender | undefined>>({ max: 10_000, ttl: FRESH_FOR });

  constructor(
    private readonly db: Db,
    private readonly vault: Vault,
  ) {}

  ofKey(sdkKey: string): Promise<Sender | undefined> {
    let sender = this.byKey.get(sdkKey);
    if (!sender) {
      sender = appIdOfSdkKey(this.db, sdkKey).then((appId) => (appId ? this.ofApp(appId) : undefined));
      this.byKey.set(sdkKey, sender);
    }
    return sender;
  }

  async ofApp(appId: number): Promise<Sender | undefined> {
    const app = await findApp(this.db, appId);
    return app && { app, keyring: await Keyring.load({ db: this.db, vault: this.vault }, appId) };
  }

  /** Makes a change take effect at once on this server. */
  forget(): void {
    this.byKey.clear();
  }
}
