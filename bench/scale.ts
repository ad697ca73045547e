// The overview on a fleet that is ten times as large.
import assert from 'node:assert';
import { type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import type { Totals } from '@/server/analytics/reports/report';
import { memoryResult, peakMemory } from './memory';
import { overviewQueries } from './overview';
import { medianTime } from './race';
import { clientOf, type Dataset, type Run } from './run';
import { count, duration, progress, type Result, sum, times, withoutDates } from './table';

const FACTOR = 10;
const MAX_TIMES = 12;
const MAX_MEGABYTES = 1500;
const RUNS = 3;

async function timeOverview(fleet: Dataset): Promise<{ ms: number; totals: Totals[]; megabytes: number }> {
  const client = await clientOf(fleet);
  const [runs, totals]: [number[], Totals[]] = [[], []];
  async function askAll(): Promise<void> {
    for (const query of overviewQueries(fleet.app.range)) {
      const { ms, value } = await medianTime(() => client.report(query), RUNS);
      progress(`${duration(ms).padStart(7)}  ${withoutDates(query)}`);
      runs.push(ms);
      totals.push(value.totals);
    }
  }
  const { megabytes } = await peakMemory(client.server, askAll());
  return { ms: sum(runs), totals, megabytes };
}

/** What copies must add up to. Rates stay as they are. */
function multiplied(totals: Totals): Totals {
  const factorOf = (name: string): number => (metricOf(name as MetricName).per ? 1 : FACTOR);
  return Object.fromEntries(
    Object.entries(totals).map(([name, total]) => [name, total && total * factorOf(name)]),
  );
}

export async function* measureScale(run: Run): AsyncGenerator<Result> {
  const small = await timeOverview(await run.fleet());
  const fleet = await run.largeFleet(FACTOR);
  const large = await timeOverview(fleet);
  assert.deepStrictEqual(large.totals, small.totals.map(multiplied));
  yield {
    measure: `The overview with ${count(FACTOR * run.devices)} devices and ${count(fleet.app.events)} events`,
    tessera: duration(large.ms),
    beside: `A tenth of them ${duration(small.ms)}`,
    figure: `${times(large.ms / small.ms)} the time`,
    target: `≤ ${MAX_TIMES}×`,
    met: large.ms <= MAX_TIMES * small.ms,
  };
  yield memoryResult("… and the server's memory", large.megabytes, MAX_MEGABYTES);
}
