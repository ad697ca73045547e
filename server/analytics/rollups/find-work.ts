// What workers poll for. Each statement looks across apps, so it keeps off the Citus workers that are down.
import type { Fragment } from 'postgres';
import type { Query } from '@/db/connect';
import type { Outages } from '@/server/platform/outages';
import { LAYOUT } from './streams';

/** An app that nobody watches is folded once an event has waited this long, plus a share of the spread. */
const WAIT_SECONDS = 14;
/** Keeps a thousand apps that start together from falling due together. */
const SPREAD_SECONDS = 10;
/** Or once this many wait, so that its first reader need not wait for a long fold. */
const BACKLOG_EVENTS = 10_000;
/** Longer than an app that goes on sending is left unfolded. */
const IDLE_SECONDS = 30;

export class WorkFinder {
  constructor(
    private readonly sql: Query,
    private readonly outages: Outages,
  ) {}

  /** Those of these apps that have anything in their queue. */
  withQueue(appIds: number[]): Promise<number[]> {
    const reachable = appIds.filter((appId) => !this.outages.isAway(appId));
    if (reachable.length === 0) return Promise.resolve([]);
    return this.idsOf(
      this.sql`select distinct app_id from fold_queue where app_id = any(${reachable}::int[])`,
    );
  }

  /** The apps that should be folded though nobody looks, oldest first. Erasures and deletions never wait. */
  async due(): Promise<{ appId: number; isUrgent: boolean }[]> {
    const { sql, outages } = this;
    const queues = await sql<{ appId: number; isUrgent: boolean; since: number }[]>`
      select app_id as "appId", sum(size) >= ${BACKLOG_EVENTS} or bool_or(events is null) as "isUrgent",
        date_part('epoch', now() - min(created_at)) as since
      from fold_queue where ${outages.reachable(sql)} group by app_id order by since desc`;
    return queues.filter(
      ({ appId, isUrgent, since }) => isUrgent || since >= WAIT_SECONDS + (appId % SPREAD_SECONDS),
    );
  }

  /** Those in the middle of a rebuild or of dropping old events. */
  unfinished(): Promise<number[]> {
    return this.withState(this.sql`rebuild is not null or sweep is not null or layout < ${LAYOUT}`);
  }

  /** Those with segments to merge. */
  uncompacted({ idleOnly }: { idleOnly: boolean }): Promise<number[]> {
    return this.withState(this.sql`folded_at < now() - ${idleOnly ? IDLE_SECONDS : 0} * interval '1 second'`);
  }

  all(): Promise<number[]> {
    return this.withState(this.sql`true`);
  }

  /** Moves each change of an app into its queue, and returns those apps. On Citus the queue's node may be down just then. */
  async queueChanges(): Promise<number[]> {
    const { sql, outages } = this;
    const changes = await sql<{ id: string; app: number }[]>`select id, app from app_changes`;
    const reachable = changes.filter(({ app }) => !outages.isAway(app));
    for (const { id, app } of reachable) {
      await sql`insert into fold_queue (app_id, size) values (${app}, 0)`;
      await sql`delete from app_changes where id = ${id}`;
    }
    return reachable.map(({ app }) => app);
  }

  private withState(condition: Fragment): Promise<number[]> {
    const { sql, outages } = this;
    return this.idsOf(sql`select app_id from fold_states where (${condition}) and ${outages.reachable(sql)}`);
  }

  private async idsOf(query: Fragment): Promise<number[]> {
    return (await this.sql<{ app_id: number }[]>`${query}`).map((row) => row.app_id);
  }
}
