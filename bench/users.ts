// Traits and insights, on the fleet with its users, orders and randomised test.
import assert from 'node:assert';
import { EXPERIMENT_DESIGN, PROMPT_TEST } from '@/server/demo/catalogue';
import type { Client } from './client';
import { datesOf } from './data/apps';
import { overviewQueries } from './overview';
import { medianTime } from './race';
import { duration, type Result, sum, times } from './table';

const RUNS = 3;
const MAX_TIMES = { trait: 3, insight: 5 };

const METRICS = ['taps,tapDevices', 'activeDevices', 'installedDevices,adoptionRate', 'revenue'];
const INSIGHTS = {
  funnel: '',
  impact: `&experiment=${PROMPT_TEST.name}&goal=${PROMPT_TEST.goal}`,
  lift: `&goal=${PROMPT_TEST.goal}`,
  goals: '',
  retention: '',
  experiment: `&kind=${EXPERIMENT_DESIGN.kind}`,
};

function within(measure: string, ms: number, [name, base]: [string, number], limit: number): Result {
  return {
    measure,
    tessera: duration(ms),
    beside: `${name} ${duration(base)}`,
    figure: `${times(ms / base)} the time`,
    target: `≤ ${limit}×`,
    met: ms <= limit * base,
  };
}

export async function* measureUsers(client: Client): AsyncGenerator<Result> {
  const dates = datesOf(client.app.range);
  for (const metrics of METRICS) {
    const by = (dimension: string): ReturnType<typeof client.report> =>
      client.report(`metrics=${metrics}&by=day,${dimension}&${dates}`);
    const [country, trait] = [
      await medianTime(() => by('country')),
      await medianTime(() => by('trait.plan')),
    ];
    assert.deepStrictEqual(trait.value.totals, country.value.totals);
    assert(trait.value.rows.some((row) => row['trait.plan'] === 'plus'));
    yield within(
      `${metrics.replace(',', ' and ')} by day and plan`,
      trait.ms,
      ['By country', country.ms],
      MAX_TIMES.trait,
    );
  }

  const overview: number[] = [];
  for (const query of overviewQueries(client.app.range))
    overview.push((await medianTime(() => client.report(query), RUNS)).ms);
  for (const [name, parameters] of Object.entries(INSIGHTS)) {
    const { ms } = await medianTime(
      () => client.json(`/insights/${name}?${dates}&by=trait.plan${parameters}`),
      RUNS,
    );
    yield within(`The insight ${name}, by plan`, ms, ['The overview', sum(overview)], MAX_TIMES.insight);
  }
}
