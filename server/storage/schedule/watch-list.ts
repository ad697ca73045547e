import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { Query } from '@/db/connect';
import { logFailure } from '@/server/platform/periodic-task';
import { Backlog } from './backlog';

const WATCH_SECONDS = 15;
const RENEW_MS = 5000;
/** The longest that a first report waits for the backlog. */
const CATCH_UP_MS = 1500;
const LOOK_MS = 25;

/** The apps that someone has asked about lately, on this server or another. */
export class WatchList {
  private readonly here = new LRUCache<number, { renewedAt: number; caughtUp: Promise<void> }>({
    max: 10_000,
    ttl: WATCH_SECONDS * 1000,
  });
  private anywhere = new Set<number>();

  constructor(
    private readonly sql: Query,
    private readonly wake: (appId: number) => void,
  ) {}

  has(appId: number): boolean {
    return this.anywhere.has(appId) || this.here.has(appId);
  }

  /** Resolves once what had gathered while nobody looked is in reports, or after a short wait. It never rejects. */
  add(appId: number): Promise<void> {
    const known = this.here.get(appId);
    if (known && performance.now() - known.renewedAt < RENEW_MS) return known.caughtUp;
    this.announce(appId).catch(logFailure('Watching an app'));
    const caughtUp =
      known?.caughtUp ??
      Promise.race([
        this.catchUp(appId).catch(logFailure('Watching an app')),
        sleep(CATCH_UP_MS, undefined, { ref: false }),
      ]);
    this.here.set(appId, { renewedAt: performance.now(), caughtUp });
    return caughtUp;
  }

  /** Reads the list that all servers share. */
  async refresh(): Promise<number[]> {
    const rows = await this.sql<{ id: number }[]>`select app_id as id from watched_apps where until > now()`;
    this.anywhere = new Set(rows.map(({ id }) => id));
    return [...this.anywhere];
  }

  private async announce(appId: number): Promise<void> {
    await this.sql`
      insert into watched_apps (app_id, until)
      select id, now() + ${WATCH_SECONDS} * interval '1 second' from apps where id = ${appId} for key share
      on conflict (app_id) do update set until = excluded.until`;
  }

  private async catchUp(appId: number): Promise<void> {
    const [backlog, deadline] = [new Backlog(this.sql, appId), performance.now() + CATCH_UP_MS];
    if (await backlog.isGone('derived')) return;
    this.wake(appId);
    do await sleep(LOOK_MS);
    while (performance.now() < deadline && !(await backlog.isGone('derived')));
  }
}
