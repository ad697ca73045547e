// A team of apps that record destinations.
import type { Report } from '@/server/analytics/reports/report';
import { BENCHMARK_FLEET } from '@/server/demo/options';
import { required } from '@/server/platform/required';
import { formatDay } from '@/server/platform/time/days';
import { type PlainRow, PlainSql } from './baselines/plain-sql';
import { Client } from './client';
import { type FilledApp, newApp, newTeam } from './data/apps';
import { loadFleet } from './data/fleet';
import { assertSame, medianTime, race, speedUp } from './race';
import type { Site } from './site';
import { count, type Result, sum, timed } from './table';

const APPS = 10;
/** Of the fleet's devices, in all apps together. */
const SHARE = 0.1;
const METRICS = ['taps', 'tapDevices', 'opens'];

async function loadTeam(site: Site, devices: number): Promise<FilledApp[]> {
  const apps = await site.withServices(async (services) => {
    const fields = { team: await newTeam(services), simulated: false, recordDestinations: true };
    const filled: FilledApp[] = [];
    for (let seed = 1; seed <= APPS; seed++) {
      const app = await newApp(services, fields);
      filled.push(await loadFleet(services, { ...BENCHMARK_FLEET, seed, devices }, app));
      await services.storage.drain(app.id);
    }
    return filled;
  });
  await site.sql`vacuum analyze`;
  return apps;
}

/** Devices of different apps are different devices, so their counts add up too. */
function addUp(rows: PlainRow[]): PlainRow[] {
  const byDay = new Map<unknown, PlainRow>();
  for (const row of rows) {
    const added = byDay.get(row.day) ?? { day: row.day ?? null, total: row.total };
    const sums = METRICS.map((name): [string, number] => [
      name,
      Number(added[name] ?? 0) + Number(row[name] ?? 0),
    ]);
    byDay.set(row.day, { ...added, ...Object.fromEntries(sums) });
  }
  return [...byDay.values()];
}

export async function* measureTeam(site: Site, fleetDevices: number): AsyncGenerator<Result> {
  const apps = await loadTeam(site, (fleetDevices * SHARE) / APPS);
  const client = new Client(await site.server(), required(apps[0], 'an app'));
  const [from, to] = [formatDay(client.app.range.from), formatDay(client.app.range.to)];
  const dates = `from=${from}&to=${to}`;

  const ours = await medianTime(() =>
    client.json<Report>(`/api/v1/report?metrics=${METRICS.join()}&by=day&${dates}`),
  );
  const plain = await timed(async () => {
    const rows: PlainRow[] = [];
    for (const { id: appId } of apps)
      rows.push(
        ...(await new PlainSql(site.sql, { appId, from, to, by: ['day'], filters: [] }).answer(METRICS)),
      );
    return addUp(rows);
  });
  assertSame(ours.value, plain.value, ['day'], METRICS);
  const events = count(sum(apps.map((app) => app.events)));
  yield speedUp(`A team's taps and opens by day, ${APPS} apps with ${events} events`, ours.ms, plain.ms, 1);

  const destinations = await race(client, site.sql, `metrics=taps,tapDevices&by=destination&${dates}`);
  yield speedUp('Taps by destination, in one of those apps', destinations.ours, destinations.plain, 1);
}
