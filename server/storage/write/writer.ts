import { randomUUID } from 'node:crypto';
import { readFile, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { App } from '@/server/model/app';
import { DAY } from '@/server/platform/time/days';
import { FileLost } from '../duckdb/cache-folder';
import type { Session } from '../duckdb/session';
import { duck, name, names, Sql } from '../duckdb/sql';
import { Snapshot } from '../snapshot';
import type { Stored } from '../state';
import { columnCount, type Part, scan, type Table, TABLES } from '../tables';

/** A file is closed at the first row group that ends past this. */
export const PART_BYTES = 8_000_000;
/** From this many rows on, each type gets parts of its own, so that a report fetches only what it counts. */
export const ROWS_BY_TYPE = 100_000;

const ORDER: Record<Table, Sql> = {
  events: duck`type, time`,
  devices: duck`device`,
  users: duck`user`,
  derived: duck`type, time, until, device`,
  closed: duck`type, day, device`,
};
const TIME: Record<Table, Sql> = {
  events: duck`time`,
  devices: duck`null`,
  users: duck`null`,
  derived: duck`time`,
  closed: duck`day::bigint * ${DAY}`,
};
const PARQUET_END = 'PAR1';
const LONG_TEXTS = ['config', 'widgets', 'controls', 'entries', 'destination', 'traits'];

type Measured = Pick<Part, 'rows' | 'retractions' | 'weight' | 'first' | 'last'> & {
  filename: string;
  firstId: string | null;
  lastId: string | null;
};

/** A snapshot under the app's lock, whose parts and state can be changed. All changes commit together. */
export class Writer extends Snapshot {
  /** `share` is 1, or less after a round that was too large. Each step does that share of its usual work. */
  constructor(
    session: Session,
    override readonly app: Pick<App, 'id' | 'timezone' | 'retentionDays'>,
    stored: Stored,
    readonly share: number,
  ) {
    super(session, app, stored);
  }

  /** Stores the rows as new parts. They must have been read through this snapshot, so that they hold nothing removed.
   * They may lack some of the table's columns, but must have no others. */
  async add(table: Table, rows: Sql, type: string | null = null, { isSorted = false } = {}): Promise<Part[]> {
    const { session, app, state } = this;
    const folder = session.newPath();
    const { Count: written } = await session.row<{ Count: number }>(duck`
      copy (from (from ${scan(table, [])} union all by name (${rows})) ${isSorted ? duck`` : duck`order by ${ORDER[table]}`})
      to ${folder} (format parquet, parquet_version v2, compression zstd, file_size_bytes ${PART_BYTES}, write_bloom_filter false)`);

    const added: Part[] = [];
    for (const { filename, firstId, lastId, ...sizes } of await session.rows<Measured>(
      measure(table, folder),
    )) {
      const data = await readFile(filename);
      if (data.subarray(-4).toString() !== PARQUET_END) throw new FileLost();
      const part = {
        appId: app.id,
        id: randomUUID(),
        table,
        type,
        columns: columnCount(table),
        bytes: data.length,
        epoch: state.epoch,
        ...sizes,
      };
      await session.sql`
        insert into parts (app_id, id, table_name, type, rows, columns, retractions, bytes, weight, first, last, first_id, last_id, epoch, data)
        values (
          ${app.id}, ${part.id}, ${table}, ${type}, ${part.rows}, ${part.columns}, ${part.retractions}, ${part.bytes}, ${part.weight},
          ${part.first}, ${part.last}, ${firstId}, ${lastId}, ${part.epoch}, ${data}
        )`;
      const path = join(dirname(folder), part.id);
      await rename(filename, path);
      session.adopt(part, path);
      added.push(part);
    }
    if (added.reduce((sum, part) => sum + part.rows, 0) !== written) throw new FileLost();
    this.parts = [...this.parts, ...added];
    return added;
  }

  /** As `add`, with parts for each type if there are many rows. */
  async addByType(table: Table, rows: Sql): Promise<void> {
    const { session } = this;
    await session.run(duck`create or replace temp table outgoing as ${rows}`);
    const types = await session.rows<{ type: string; rows: number }>(
      duck`select type, count(*) as rows from outgoing group by type`,
    );
    if (types.reduce((sum, each) => sum + each.rows, 0) < ROWS_BY_TYPE)
      await this.add(table, duck`from outgoing`);
    else for (const { type } of types) await this.add(table, duck`from outgoing where type = ${type}`, type);
  }

  async remove(parts: Part[]): Promise<void> {
    if (parts.length === 0) return;
    await this.session.sql`
      delete from parts where app_id = ${this.app.id} and id = any(${parts.map(({ id }) => id)}::uuid[])`;
    this.parts = this.parts.filter((part) => !parts.includes(part));
  }

  /** Writes the part anew with only the rows that pass. */
  async filter(part: Part, isKept: Sql): Promise<void> {
    await this.add(part.table, duck`from ${this.rowsOf(part.table, [part])} where ${isKept}`, part.type);
    await this.remove([part]);
  }
}

/** Equal rows become one. Those of `derived` that cancel go, but a closed row may stand for a device and count 0. */
export function summed(table: 'derived' | 'closed', rows: Sql): Sql {
  const keys = names(
    Object.keys(TABLES[table]).filter((column) => column !== 'count' && column !== 'amount'),
  );
  const all = duck`(from ${scan(table, [])} union all by name (${rows}))`;
  return table === 'derived'
    ? duck`select ${keys}, sum(count)::bigint as count from ${all} group by all having sum(count) <> 0`
    : duck`select ${keys}, sum(count)::bigint as count, sum(amount) as amount from ${all} group by all`;
}

function measure(table: Table, folder: string): Sql {
  const has = (column: string): boolean => column in TABLES[table];
  const texts = LONG_TEXTS.filter(has).map((column) => duck`coalesce(sum(strlen(${name(column)})), 0)`);
  const id = has('id') ? duck`id` : duck`null`;
  return duck`
    select filename, count(*) as rows, ${table === 'derived' ? duck`count(*) filter (count < 0)` : 0} as retractions,
      list_sum([0, ${texts}]) as weight, min(${TIME[table]})::bigint as first, max(${TIME[table]})::bigint as last,
      min(${id})::varchar as firstId, max(${id})::varchar as lastId
    from read_parquet(${join(folder, '*.parquet')}) group by filename`;
}
