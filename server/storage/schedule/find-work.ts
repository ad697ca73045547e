// What workers poll for. Each statement looks across apps, so it keeps off the Citus workers that are down.
import type { Query } from '@/db/connect';
import type { Outages } from '@/server/platform/outages';
import { noteChange } from '../state';

/** An app that nobody watches is flushed once an event has waited this long, plus a share of the spread. */
const WAIT_SECONDS = 14;
/** Keeps a thousand apps that start together from falling due together. */
const SPREAD_SECONDS = 10;
/** Or once this many wait, so that its first reader need not wait for a long flush. */
const BACKLOG_EVENTS = 25_000;

export interface Due {
  appId: number;
  isUrgent: boolean;
}

export class WorkFinder {
  constructor(
    private readonly sql: Query,
    private readonly outages: Outages,
  ) {}

  /** Those of these apps whose reports lack an event. */
  async behind(appIds: number[]): Promise<number[]> {
    const reachable = appIds.filter((appId) => !this.outages.isAway(appId));
    if (reachable.length === 0) return [];
    // Two statements, since with a subquery Citus would ask every shard.
    const isWatched = this.sql`app_id = any(${reachable}::int[])`;
    const [queued, underived] = [
      await this.sql<
        { appId: number }[]
      >`select distinct app_id as "appId" from event_queue where ${isWatched}`,
      await this.sql<
        { appId: number }[]
      >`select app_id as "appId" from storage_states where ${isWatched} and underived > 0`,
    ];
    return [...queued, ...underived].map(({ appId }) => appId);
  }

  /** The apps that have work though nobody looks, the longest queue first. Removals and rebuilds never wait. */
  async due(): Promise<Due[]> {
    const { sql, outages } = this;
    const queues = await sql<(Due & { since: number })[]>`
      select app_id as "appId", sum(size) >= ${BACKLOG_EVENTS} or bool_or(events is null) as "isUrgent",
        date_part('epoch', now() - min(created_at)) as since
      from event_queue where ${outages.reachable(sql)} group by app_id order by since desc`;
    const isUrgent = sql`rebuild or json_array_length(removals) > 0 or conversion is not null`;
    const states = await sql<Due[]>`
      select app_id as "appId", ${isUrgent} as "isUrgent" from storage_states
      where (${isUrgent} or tidy_at <= ${Date.now()}) and ${outages.reachable(sql)}`;
    return [
      ...queues.filter(
        (queue) => queue.isUrgent || queue.since >= WAIT_SECONDS + (queue.appId % SPREAD_SECONDS),
      ),
      ...states,
    ];
  }

  /** Moves each change of an app into its queue. On Citus the queue's node may be down when the app changes. */
  async queueChanges(): Promise<void> {
    const { sql, outages } = this;
    for (const { id, app } of await sql<{ id: string; app: number }[]>`select id, app from app_changes`) {
      if (outages.isAway(app)) continue;
      await noteChange(sql, app);
      await sql`delete from app_changes where id = ${id}`;
    }
  }
}
