import { statSync } from 'node:fs';
import type { PlainFile } from './baselines/plain-file';
import type { Dataset } from './run';
import { count, progress, type Result, sum } from './table';

const MAX_BYTES_AN_EVENT = 100;
/** Smaller tables are counted, but not listed. */
const LISTED_BYTES_AN_EVENT = 0.05;

interface Size {
  name: string;
  bytes: number;
}

/** The whole database, which holds nothing but the fleet. */
export async function measureDisk({ site, app }: Dataset, file: PlainFile): Promise<Result> {
  const { sql } = site;
  await site.stopServer();
  await site.withServices(({ storage }) => storage.drain(app.id));
  await sql`vacuum (full, analyze)`;
  const tables = await sql<Size[]>`
    select case when relnamespace = 'public'::regnamespace then relname::text else '(catalogues)' end as name,
      sum(pg_total_relation_size(oid))::float8 as bytes
    from pg_class where relkind = 'r' and not relisshared group by 1 order by 2 desc`;
  const parts = await sql<Size[]>`
    select table_name || ': ' || count(*) || ' parts, ' || sum(rows) || ' rows' as name, sum(bytes)::float8 as bytes
    from parts group by table_name order by 2 desc`;

  const list = (sizes: Size[]): string[] =>
    sizes
      .filter(({ bytes }) => bytes / app.events >= LISTED_BYTES_AN_EVENT)
      .map(({ name, bytes }) => `${(bytes / app.events).toFixed(1).padStart(14)}  ${name}`);
  progress(['Bytes an event, by table with its indexes:', ...list(tables)].join('\n'));
  progress(['Of which in the parts:', ...list(parts)].join('\n'));
  const total = sum(tables.map(({ bytes }) => bytes));
  return {
    measure: 'Disk, everything in Postgres',
    tessera: `${count(total / 2 ** 20)} MB`,
    beside: `One Parquet file ${count(statSync(file.path).size / 2 ** 20)} MB`,
    figure: `${count(total / app.events)} bytes an event`,
    target: `≤ ${MAX_BYTES_AN_EVENT}`,
    met: total / app.events <= MAX_BYTES_AN_EVENT,
  };
}
