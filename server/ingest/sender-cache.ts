import { LRUCache } from 'lru-cache';
import { appIdsOfSdkKeys } from '@/server/accounts/keys/sdk-keys';
import { loadSenders, type Sender, type SenderSources } from './load-senders';

/** How long another server may take to notice a revocation or a changed setting. */
const FRESH_FOR = 2000;

interface Entry {
  readAt: number;
  /** Whether a request has asked for it since it was read. */
  used: boolean;
  load(): Promise<Sender | undefined>;
  sender?: Promise<Sender | undefined>;
}

/** Spares ingest a look-up for each request. */
export class SenderCache {
  private readonly byKey = new LRUCache<string, Entry>({ max: 10_000 });

  constructor(private readonly sources: SenderSources) {}

  ofKey(sdkKey: string): Promise<Sender | undefined> {
    const now = performance.now();
    let entry = this.byKey.get(sdkKey);
    if (!entry) entry = this.read(sdkKey, [], now);
    else if (now - entry.readAt > FRESH_FOR) entry = this.read(sdkKey, this.keysSoonStale(now), now);
    entry.used = true;
    return (entry.sender ??= entry.load());
  }

  async ofApp(appId: number): Promise<Sender | undefined> {
    return (await loadSenders(this.sources, [appId]))(appId);
  }

  /** Makes a change take effect at once on this server. */
  clear(): void {
    this.byKey.clear();
  }

  /** They are read again together, so that a thousand busy apps cost as few statements as one. */
  private keysSoonStale(now: number): string[] {
    const keys: string[] = [];
    this.byKey.forEach(({ used, readAt }, key) => {
      if (used && now - readAt > FRESH_FOR / 2) keys.push(key);
    });
    return keys;
  }

  /** Returns the entry of `key`. */
  private read(key: string, others: string[], readAt: number): Entry {
    const reading = appIdsOfSdkKeys(this.sources.sql, [key, ...others]).then(async (appIds) => ({
      appIds,
      senderOf: await loadSenders(this.sources, [...new Set(appIds.values())]),
    }));
    const entryOf = (each: string): Entry => {
      const load = async (): Promise<Sender | undefined> => {
        const { appIds, senderOf } = await reading;
        const appId = appIds.get(each);
        return appId === undefined ? undefined : senderOf(appId);
      };
      const entry = { readAt, used: false, load };
      this.byKey.set(each, entry);
      return entry;
    };
    others.forEach(entryOf);
    return entryOf(key);
  }
}
