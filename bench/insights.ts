import assert from 'node:assert';
import type { Fragment, Sql } from 'postgres';
import type { InsightName } from '@/server/analytics/insights/insight-query';
import type { Insight } from '@/server/analytics/run-insight';
import { EXPERIMENT } from '@/server/demo/catalogue';
import { formatDay } from '@/server/platform/time/days';
import { plainExperiment, plainGoals, plainLift, plainRetention } from './baselines/plain-insights';
import type { Client } from './client';
import { memoryResult } from './footprint';
import { medianTime, speedUp } from './overview';
import { duration, progress, type Result, timed } from './table';

export async function measureInsights(client: Client, sql: Sql): Promise<Result[]> {
  const { id: appId, range } = client.app;
  const scope = { appId, from: formatDay(range.from), to: formatDay(range.to) };
  const memory: number[] = [];

  /** `rowsOf` puts Tessera's answer in the form of the statement's. */
  async function race<Name extends InsightName>(
    name: Name,
    statement: Fragment,
    rowsOf: (insight: Insight<Name>) => object[],
    own = '',
  ): Promise<Result> {
    const ours = await medianTime(() =>
      client.json<Insight<Name>>(`/insights/${name}?from=${scope.from}&to=${scope.to}${own}`),
    );
    memory.push(client.server.residentMb());
    const plain = await timed(async () => [...(await sql`${statement}`)]);
    progress(`${name}: ${duration(ours.ms)} beside ${duration(plain.ms)}`);
    assert.deepStrictEqual(new Set(rowsOf(ours.value)), new Set(plain.value));
    return speedUp(`Insight: ${name}`, ours.ms, plain.ms, 10);
  }

  return [
    await race(
      'experiment',
      plainExperiment(sql, scope, EXPERIMENT.kind),
      ({ variants }) => variants.map(({ variant, exposed, converted }) => ({ variant, exposed, converted })),
      `&kind=${EXPERIMENT.kind}`,
    ),
    await race('goals', plainGoals(sql, scope), ({ rows }) => rows),
    await race('retention', plainRetention(sql, scope), ({ cohorts }) =>
      cohorts.flatMap(({ week, size, kept }) => (kept.length > 0 ? { week, size, kept } : [])),
    ),
    await race('lift', plainLift(sql, scope), ({ adders, activeDays }) => [
      { adders, difference: Number(activeDays?.matched.difference.toFixed(6)) },
    ]),
    memoryResult('Memory after each insight', memory),
  ];
}
