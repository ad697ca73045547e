import { setImmediate } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { appIdsOfSdkKeys } from '@/server/accounts/keys/sdk-keys';
import { loadSenders, type Sender, type SenderSources } from './load-senders';

/** How long another server may take to notice a revocation or a changed setting. */
const FRESH_FOR = 2000;
/** A key that was used this lately is likely to come again. */
const IN_USE_FOR = 20_000;

/** Keys that are read together, so that a thousand apps cost as few statements as one. */
interface Reading {
  keys: string[];
  senderOf: Promise<(key: string) => Promise<Sender | undefined>>;
}

interface Entry {
  reading: Reading;
  readAt: number;
  usedAt: number;
  sender?: Promise<Sender | undefined>;
  /** Known once `sender` is. */
  appId?: number;
}

/** Spares ingest a look-up for each request. */
export class SenderCache {
  private readonly byKey = new LRUCache<string, Entry>({ max: 10_000 });
  /** It begins at the end of this turn of the event loop, and takes keys until then. */
  private next?: Reading;

  constructor(private readonly sources: SenderSources) {}

  ofKey(sdkKey: string): Promise<Sender | undefined> {
    const now = performance.now();
    const { readAt = now } = this.byKey.get(sdkKey) ?? {};
    if (now - readAt > FRESH_FOR) this.renewKeysInUse(now);
    const entry = this.byKey.get(sdkKey) ?? this.read(sdkKey, now, now);
    entry.usedAt = now;
    return (entry.sender ??= entry.reading.senderOf
      .then(async (senderOf) => {
        const sender = await senderOf(sdkKey);
        entry.appId = sender?.app.id;
        return sender;
      })
      .catch((error: unknown) => {
        // A server that says it is ready again must not go on giving the old failure.
        if (this.byKey.peek(sdkKey) === entry) this.byKey.delete(sdkKey);
        throw error;
      }));
  }

  async ofApp(appId: number): Promise<Sender | undefined> {
    return (await loadSenders(this.sources, [appId]))(appId);
  }

  /** Makes a change to the app take effect at once on this server, and leaves other apps' keys as they are. */
  forget(changed: number): void {
    for (const [key, { appId = changed }] of [...this.byKey]) if (appId === changed) this.byKey.delete(key);
  }

  /** Forgets the others, so that only one key in each period calls for this. */
  private renewKeysInUse(now: number): void {
    for (const [key, { usedAt }] of [...this.byKey]) {
      if (now - usedAt < IN_USE_FOR) this.read(key, now, usedAt);
      else this.byKey.delete(key);
    }
  }

  private read(key: string, readAt: number, usedAt: number): Entry {
    const reading = (this.next ??= this.newReading());
    reading.keys.push(key);
    const entry = { reading, readAt, usedAt };
    this.byKey.set(key, entry);
    return entry;
  }

  private newReading(): Reading {
    const keys: string[] = [];
    const senderOf = setImmediate().then(async () => {
      this.next = undefined;
      const appIds = await appIdsOfSdkKeys(this.sources.sql, keys);
      const senderOfApp = await loadSenders(this.sources, [...new Set(appIds.values())]);
      return async (key: string) => {
        const appId = appIds.get(key);
        return appId === undefined ? undefined : senderOfApp(appId);
      };
    });
    return { keys, senderOf };
  }
}
