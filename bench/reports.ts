// Reports that the overview does not ask for.
import type { PlainFile } from './baselines/plain-file';
import type { Client } from './client';
import { datesOf } from './data/apps';
import { type Race, race } from './race';
import { duration, type Result, times } from './table';

const MAX_TIMES = 2;
/** For HTTP, the key's check and Postgres, none of which plain DuckDB has. */
const ALLOWANCE_MS = 20;

export async function* measureReports(client: Client, file: PlainFile): AsyncGenerator<Result> {
  const { range } = client.app;
  const dates = datesOf(range);
  // The commonest, which leaves the most to count.
  const { rows } = await client.report(`metrics=taps&by=config.city&${dates}&limit=2`);
  const city = encodeURIComponent(String(rows.map((row) => row['config.city']).find(Boolean)));
  const installs = `metrics=installedDevices,adoptionRate&by=day&${dates}`;
  const queries = {
    'Opens and active devices by hour': `metrics=opens,activeDevices&by=hour&${dates}`,
    'Refreshes by version, kind and country': `metrics=refreshes&by=appVersion,kind,country&${dates}`,
    'Taps by day, with three filters': `metrics=taps,tapDevices&by=day&${dates}&kind=Forecast&platform=ios&country=US`,
    'Taps by a config key': `metrics=taps,tapDevices&by=config.city&${dates}`,
    'Installs by day, on one platform': `${installs}&platform=ios`,
    'Installs by day, with one config value': `${installs}&config.city=${city}`,
    'Activities by kind and country': `metrics=activitiesStarted,activityTapRate&by=kind,country&${dates}`,
    'Goals and their value by day and name': `metrics=goals,goalValue&by=day,name&${dates}`,
    "One day's goals": `metrics=goals&${datesOf({ from: range.to, to: range.to })}`,
  };
  for (const [measure, query] of Object.entries(queries))
    yield reportResult(measure, await race(client, file, query));
}

export function reportResult(measure: string, { ours, plain }: Race): Result {
  const limit = MAX_TIMES * plain + ALLOWANCE_MS;
  return {
    measure,
    tessera: duration(ours),
    beside: `Plain DuckDB ${duration(plain)}`,
    figure: `${times(ours / plain)} the time`,
    target: `≤ ${MAX_TIMES}× + ${ALLOWANCE_MS} ms`,
    met: ours <= limit,
  };
}
