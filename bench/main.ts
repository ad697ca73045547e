import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import postgres from 'postgres';
import { BREAKDOWNS } from '@/app/apps/[appId]/overview-specs';
import { openServices } from '@/server/boot/open-services';
import { BENCHMARK_FLEET } from '@/server/demo/options';
import { openDataDir } from '@/server/platform/data-dir';
import { openDatabase } from '@/server/platform/open-database';
import { readSettings } from '@/server/platform/settings';
import { Client } from './client';
import { type Dataset, prepareDataset } from './dataset';
import { measureDisk, measureExport, memoryResult } from './footprint';
import { measureIngest } from './ingest';
import { measureInsights } from './insights';
import { measureFilter, measureGrowth, measureOverview } from './overview';
import { startServer, watchingMemory } from './processes';
import { measurePushes } from './pushes';
import { count, markdownTable, type Result } from './table';
import { Traffic } from './traffic';
import { loadAndRead, measureUnderLoad } from './under-load';

const PARTS = [
  'disk',
  'overview',
  ...BREAKDOWNS,
  'growth',
  'insights',
  'export',
  'ingest',
  'memory',
  'pushes',
] as const;

const flags = new Command('bench')
  .option('--quick', 'a small fleet and short runs')
  .option('--keep <folder>', 'keep the database here, and reuse one that is there')
  .option('--database <url>', 'an empty database to use in place of the embedded one; it may be distributed')
  .addOption(
    new Option('--only <parts...>', 'a dimension is the overview filtered by it')
      .choices(PARTS)
      .default(PARTS),
  )
  .parse()
  .opts<{ quick?: boolean; keep?: string; database?: string; only: (typeof PARTS)[number][] }>();

const { devices, seconds } = flags.quick
  ? { devices: 4000, seconds: 3 }
  : { devices: BENCHMARK_FLEET.devices, seconds: 12 };

async function measure(
  dataset: Dataset,
  env: Record<string, string> & { DATABASE_URL: string },
): Promise<Result[]> {
  // The baseline gets more memory than Postgres's default, so that its sorts stay off the disk.
  const sql = postgres(env.DATABASE_URL, {
    max: 1,
    prepare: false,
    onnotice: () => undefined,
    connection: { work_mem: '512MB', TimeZone: 'UTC' },
  });
  const server = await startServer(['dist/cli.js', 'start'], env);
  const client = new Client(server, dataset.busy);
  const results: Result[] = [];
  try {
    // Serving a page turns on Next's promise hooks, which a real server pays for from then on.
    await (await fetch(`${server.url}/sign-in`)).text();
    await client.settle();
    if (flags.only.includes('disk')) results.push(await measureDisk(sql, dataset.busy.id));
    if (flags.only.includes('overview')) results.push(...(await measureOverview(client, sql)));
    for (const split of BREAKDOWNS)
      if (flags.only.includes(split)) results.push(...(await measureFilter(client, sql, split)));
    if (flags.only.includes('growth'))
      results.push(await measureGrowth(client, new Client(server, dataset.quiet)));
    if (flags.only.includes('insights')) results.push(...(await measureInsights(client, sql)));
    if (flags.only.includes('export')) results.push(await measureExport(client));
    if (flags.only.includes('ingest')) {
      const bench = { client, sql, databaseUrl: env.DATABASE_URL, seconds };
      const single = await measureIngest(bench, new Traffic(dataset.busy, 1));
      const traffic = new Traffic(dataset.busy, 20);
      const { peak, results: batched } = await measureIngest(bench, traffic);
      results.unshift(...single.results, ...batched);
      results.push(
        ...(await measureUnderLoad(client, { port: server.port, traffic, seconds, eventsASecond: peak / 2 })),
      );
    }
    if (flags.only.includes('memory')) {
      const load = { port: server.port, traffic: new Traffic(dataset.busy, 20), seconds };
      const { samples } = await watchingMemory(server, loadAndRead(client, load));
      results.push(memoryResult('Memory under full ingest and reports', samples));
    }
    // It starts a server of its own, which must be the only one to send.
    await server.stop();
    if (flags.only.includes('pushes')) results.push(...(await measurePushes(sql, dataset.quiet, env)));
    return results;
  } finally {
    await server.stop();
    await sql.end();
  }
}

const dataDir = openDataDir(flags.keep ?? mkdtempSync(join(tmpdir(), 'tessera-bench-')));
const database = await openDatabase(
  readSettings({ DATABASE_URL: flags.database, TESSERA_DATA_DIR: dataDir }),
);
try {
  const env = { DATABASE_URL: database.url, TESSERA_DATA_DIR: dataDir, TESSERA_ADDRESS_LIMIT: '0' };
  const services = await openServices(readSettings(env));
  const dataset = await prepareDataset(services, dataDir, devices).finally(() => services.close());
  const results = await measure(dataset, env);
  console.log(`\n${count(dataset.busy.events)} events from ${count(dataset.busy.fleet.devices)} devices.`);
  console.log(
    `${availableParallelism()} cores (${cpus()[0]?.model}), ${count(totalmem() / 2 ** 30)} GB, Node ${process.versions.node}.\n`,
  );
  console.log(markdownTable(results));
} finally {
  await database.close();
  if (!flags.keep) rmSync(dataDir, { recursive: true });
}
