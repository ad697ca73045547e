import { breakdownSpec, BREAKDOWNS, releasesSpec, trendSpecs } from '@/app/apps/[appId]/overview-specs';
import { planReport, type ReportSpec } from '@/components/report/plan';
import type { Range } from '@/server/platform/time/periods';
import type { PlainFile } from './baselines/plain-file';
import type { Client } from './client';
import { type Race, race } from './race';
import { duration, type Result, sum, times } from './table';

const MIN_SPEED_UP = 3;

const SPECS: ReportSpec[] = [
  ...Object.values(trendSpecs('day')),
  ...BREAKDOWNS.map(breakdownSpec),
  releasesSpec('day'),
];

export function overviewQueries(range: Range): string[] {
  return SPECS.flatMap((spec) => planReport(spec, { range, filters: [], debug: false }).query ?? []);
}

export async function measureOverview(client: Client, file: PlainFile): Promise<Result> {
  const races: Race[] = [];
  for (const query of overviewQueries(client.app.range)) races.push(await race(client, file, query));
  const [ours, plain] = [sum(races.map((each) => each.ours)), sum(races.map((each) => each.plain))];
  return {
    measure: `The overview's ${races.length} queries`,
    tessera: duration(ours),
    beside: `Plain DuckDB ${duration(plain)}`,
    figure: `${times(plain / ours)} as fast`,
    target: `≥ ${MIN_SPEED_UP}×`,
    met: plain >= MIN_SPEED_UP * ours,
  };
}
