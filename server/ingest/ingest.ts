import type { Sql } from 'postgres';
import { MAX_EVENTS } from '@/server/model/event';
import { UUID } from '@/server/model/ids';
import { GroupCommit } from '@/server/platform/group-commit';
import { type RateLimitStatus, RateLimit } from '@/server/platform/rate-limit';
import { parse, Refusal } from '@/server/platform/refusal';
import { isOlder } from '@/server/storage/ids';
import type { Storage } from '@/server/storage/storage';
import { type Delivery, DELIVERY_GROUPING, linesOf } from './delivery';
import type { Journal } from './live/journal';
import type { Sender } from './load-senders';
import { readEvents, type Rejection } from './read-events';
import { batchSchema } from './schema';
import { storeEvents } from './store-events';

const DEVICE_REQUESTS_A_MINUTE = 120;

export interface Receipt {
  accepted: number;
  duplicates: number;
  rejected: Rejection[];
}

/** The way in for events: read, verify, commit, and only then answer. */
export class Ingest {
  private readonly deviceLimit = new RateLimit(DEVICE_REQUESTS_A_MINUTE, 'device');
  private readonly commits: GroupCommit<Delivery, number>;

  constructor(
    sql: Sql,
    private readonly journal: Journal,
    private readonly storage: Pick<Storage, 'findIds' | 'findUnlistedIds' | 'noteEvents'>,
  ) {
    this.commits = new GroupCommit(DELIVERY_GROUPING, async (deliveries, attempt) => {
      const stored = await storeEvents({ sql, storage }, deliveries, attempt);
      for (const { appId } of deliveries) storage.noteEvents(appId);
      return stored;
    });
  }

  async accept(sender: Sender, body: unknown, rateLimits?: RateLimitStatus): Promise<Receipt> {
    const appId = sender.app.id;
    const batch = parse(batchSchema, body);
    if (batch.events.length > MAX_EVENTS) {
      throw new Refusal('too_large', `A request holds at most ${MAX_EVENTS} events. Split this one.`, {
        field: 'events',
      });
    }
    const [deviceId, debug] = [batch.device.id, batch.device.debug ?? false];
    this.deviceLimit.count(`${appId}${deviceId}`, rateLimits);

    const { events, pushTokens, rejected } = await readEvents(sender, batch);
    const accepted =
      events.length + pushTokens.length > 0
        ? await this.commits.submit({
            appId,
            shard: sender.shard,
            isLate: events.some(({ id }) => isOlder(id, sender.oldestId)),
            deviceId,
            debug,
            simulated: sender.simulated ?? false,
            events: linesOf(batch.device, events),
            pushTokens,
          })
        : 0;
    const refused = rejected.length > 0 ? await this.withoutDuplicates(appId, rejected) : rejected;
    if (accepted > 0) this.journal.noteEvents(appId, debug, events);
    for (const rejection of refused) this.journal.noteProblem(appId, rejection);
    return { accepted, duplicates: batch.events.length - accepted - refused.length, rejected: refused };
  }

  /** A stored id is a duplicate whatever else differs, even if the rest is no longer acceptable. */
  private async withoutDuplicates(appId: number, rejected: Rejection[]): Promise<Rejection[]> {
    const ids = rejected.flatMap(({ id }) => (id && UUID.test(id) ? id.toLowerCase() : []));
    const stored = await this.storage.findIds(appId, ids);
    return rejected.filter(({ id }) => !id || !stored.has(id.toLowerCase()));
  }
}
