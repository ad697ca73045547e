import type { Sql } from 'postgres';
import { CREATE_TABLE } from './baselines/table';
import type { Client } from './client';
import { sendLoad } from './load';
import { startServer } from './processes';
import { count, percent, progress, type Result, timed, times } from './table';
import type { Traffic } from './traffic';

const WARM_UP_SHARE = 0.25;

const BASELINES = {
  floor: ['dist/bench-floor.js'],
  next: ['node_modules/next/dist/bin/next', 'start', 'bench/baselines/next-route', '--hostname', '127.0.0.1'],
};

export interface IngestBench {
  client: Client;
  sql: Sql;
  databaseUrl: string;
  seconds: number;
}

/** Events a second, on Tessera and on both baselines. */
export async function measureIngest(
  bench: IngestBench,
  traffic: Traffic,
): Promise<{ peak: number; results: Result[] }> {
  const { client, sql, databaseUrl, seconds } = bench;
  const rateOf = async (port: number, settle?: () => Promise<void>): Promise<number> => {
    const run = async (share: number): Promise<number> => {
      const events = await sendLoad({ port, traffic, seconds: seconds * share });
      await settle?.();
      return events;
    };
    await sql`checkpoint`;
    await run(WARM_UP_SHARE);
    const { ms, value } = await timed(() => run(1));
    return (1000 * value) / ms;
  };
  const baselineRate = async (args: string[]): Promise<number> => {
    await sql.unsafe(`drop table if exists baseline_events; ${CREATE_TABLE}`);
    const server = await startServer(args, { DATABASE_URL: databaseUrl });
    const rate = await rateOf(server.port).finally(() => server.stop());
    await sql`drop table baseline_events`;
    return rate;
  };

  const measure = `Events/s at ${traffic.eventsARequest} a request`;
  progress(measure);
  const floor = await baselineRate(BASELINES.floor);
  const next = await baselineRate(BASELINES.next);
  const peak = await rateOf(client.server.port, () => client.settle());
  const tessera = count(peak);
  return {
    peak,
    results: [
      {
        measure,
        tessera,
        beside: `Floor ${count(floor)}`,
        figure: percent(peak / floor),
        target: '≥ 50%',
        met: peak >= floor / 2,
      },
      {
        measure,
        tessera,
        beside: `Next route ${count(next)}`,
        figure: times(peak / next),
        target: '≥ 10×',
        met: peak >= 10 * next,
      },
    ],
  };
}
