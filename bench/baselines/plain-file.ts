// What a user would pick in place of Tessera: DuckDB, as it comes, on one Parquet file of the raw events.
import assert from 'node:assert';
import { createWriteStream, existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import type { Client } from '../client';
import { datesOf } from '../data/apps';
import { progress, sum } from '../table';

/** Short exports spill less when they are sorted. */
const DAYS_AN_EXPORT = 10;

export const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** The file is the view `events`. */
export class PlainFile {
  /** Makes the file from these apps' exports, unless it is there. */
  static async open(path: string, clients: Client[]): Promise<PlainFile> {
    const duckdb = await DuckDBInstance.create();
    const file = new PlainFile(path, duckdb, await duckdb.connect());
    if (!existsSync(path)) await file.write(clients);
    await file.rows(`create view events as from ${quoted(path)}`);
    const events = sum(clients.map(({ app }) => app.events));
    assert.deepStrictEqual(await file.rows('select count(*)::int as events from events'), [{ events }]);
    return file;
  }

  private constructor(
    readonly path: string,
    private readonly duckdb: DuckDBInstance,
    private readonly connection: DuckDBConnection,
  ) {}

  async rows<Row>(statement: string): Promise<Row[]> {
    return (await this.connection.runAndReadAll(statement)).getRowObjects() as Row[];
  }

  close(): void {
    this.connection.closeSync();
    this.duckdb.closeSync();
  }

  private async write(clients: Client[]): Promise<void> {
    progress('Exporting the events for plain DuckDB');
    const folder = `${this.path}.exports`;
    mkdirSync(folder, { recursive: true });
    for (const client of clients) {
      const { id, range } = client.app;
      for (let from = range.from; from <= range.to; from += DAYS_AN_EXPORT) {
        const dates = datesOf({ from, to: Math.min(from + DAYS_AN_EXPORT - 1, range.to) });
        const body = await client.open(`/events?format=parquet&${dates}`);
        await pipeline(body, createWriteStream(join(folder, `${id}-${from}.parquet`)));
      }
    }
    // The fleet's zone is UTC.
    const sorted = join(folder, 'sorted');
    await this.rows(`
      copy (
        select * replace (id::uuid as id, make_timestamp(epoch_us("at")) as "at"), make_timestamp(epoch_us("at"))::date as day
        from ${quoted(join(folder, '*.parquet'))} order by type, day, deviceId
      ) to ${quoted(sorted)} (format parquet, compression zstd)`);
    renameSync(sorted, this.path);
    rmSync(folder, { recursive: true });
  }
}
