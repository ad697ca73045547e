import type { Sql } from 'postgres';
import { MAX_EVENTS } from '@/server/model/event';
import { UUID, uuidOf } from '@/server/model/ids';
import { GroupCommit } from '@/server/platform/group-commit';
import { type RateLimitStatus, RateLimit } from '@/server/platform/rate-limit';
import { parse, Refusal } from '@/server/platform/refusal';
import { isOlder } from '@/server/storage/ids';
import type { Storage } from '@/server/storage/storage';
import { type Delivery, DELIVERY_GROUPING, linesOf } from './delivery';
import { ignoredFields } from './ignored-fields';
import type { Journal } from './live/journal';
import type { Sender } from './load-senders';
import { readEvents, type Rejection } from './read-events';
import { backendBatchSchema, type Batch, batchSchema } from './schema';
import { storeEvents } from './store-events';

const DEVICE_REQUESTS_A_MINUTE = 120;

export interface Receipt {
  accepted: number;
  duplicates: number;
  rejected: Rejection[];
  /** The names of fields that were not understood. */
  ignored?: string[];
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

  /** Takes a device's request. */
  async accept(sender: Sender, body: unknown, rateLimits?: RateLimitStatus): Promise<Receipt> {
    const batch = withinLimit(parse(batchSchema, body));
    this.deviceLimit.count(`${sender.app.id}${batch.device.id}`, rateLimits);
    return this.store(sender, body, batch);
  }

  async acceptFromBackend(sender: Sender, body: unknown): Promise<Receipt> {
    return this.store(sender, body, withinLimit(parse(backendBatchSchema, body)));
  }

  private async store(sender: Sender, body: unknown, batch: Batch): Promise<Receipt> {
    const [appId, debug] = [sender.app.id, batch.device?.debug ?? false];
    const { events, pushTokens, rejected } = await readEvents(sender, batch);
    const accepted =
      events.length + pushTokens.length > 0
        ? await this.commits.submit({
            appId,
            shard: sender.shard,
            isLate: events.some(({ id }) => isOlder(id, sender.oldestId)),
            deviceId: batch.device?.id ?? '',
            debug,
            simulated: sender.simulated ?? false,
            events: linesOf(batch.device, events),
            pushTokens,
          })
        : 0;
    const refused = rejected.length > 0 ? await this.withoutDuplicates(appId, batch, rejected) : rejected;
    const ignored = ignoredFields(body, batch);
    if (accepted > 0) this.journal.noteEvents(appId, debug, events);
    for (const rejection of refused) this.journal.noteProblem(appId, rejection);
    if (ignored.length > 0)
      this.journal.noteProblem(appId, {
        code: 'ignored',
        message: `These fields were not understood, and not stored: ${ignored.join(', ')}`,
      });
    const duplicates = batch.events.length - accepted - refused.length;
    return { accepted, duplicates, rejected: refused, ...(ignored.length > 0 && { ignored }) };
  }

  /** A stored id is a duplicate whatever else differs, even if the rest is no longer acceptable. */
  private async withoutDuplicates(
    appId: number,
    { device }: Batch,
    rejected: Rejection[],
  ): Promise<Rejection[]> {
    const ids = rejected.flatMap(({ id }) => (id && (!device || UUID.test(id)) ? uuidOf(id) : []));
    const stored = await this.storage.findIds(appId, ids);
    return rejected.filter(({ id }) => !id || !stored.has(uuidOf(id)));
  }
}

function withinLimit<Sent extends Batch>(batch: Sent): Sent {
  if (batch.events.length <= MAX_EVENTS) return batch;
  throw new Refusal('too_large', `A request holds at most ${MAX_EVENTS} events. Split this one.`, {
    field: 'events',
  });
}
