import type { Query } from '@/db/connect';

/** What an app had waiting at one moment. A busy app's queue is never empty, so those who wait for it wait for this. */
export class Backlog {
  /** The epoch by which all of it had been flushed, once that is so. */
  private flushedBy?: number;
  private newest?: string | null;

  constructor(
    private readonly sql: Query,
    private readonly appId: number,
  ) {}

  /** The first call fixes the moment. */
  async isGone(goal: 'flushed' | 'derived'): Promise<boolean> {
    const { sql, appId } = this;
    const until = this.newest === undefined ? 'infinity' : this.newest;
    const [row] = await sql<
      { newest: string | null; epoch: number; isConverting: boolean; derived: number }[]
    >`
      select epoch::float8, conversion is not null as "isConverting",
        case when underived = 0 then epoch else derived_epoch end::float8 as derived,
        (select max(created_at)::text from event_queue where app_id = ${appId} and created_at <= ${until}::text::timestamptz) as newest
      from storage_states where app_id = ${appId}`;
    if (!row) return true;
    this.newest = row.newest;
    if (row.newest !== null || row.isConverting) return false;
    this.flushedBy ??= row.epoch;
    return goal === 'flushed' || row.derived >= this.flushedBy;
  }
}
