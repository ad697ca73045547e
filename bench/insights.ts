import assert from 'node:assert';
import type { Fragment } from 'postgres';
import { createExperiment, deleteExperiment } from '@/server/accounts/apps/experiments';
import type { InsightName } from '@/server/analytics/insights/insight-query';
import type { Insight } from '@/server/analytics/run-insight';
import { EXPERIMENT_DESIGN } from '@/server/demo/catalogue';
import { DAY, formatDay } from '@/server/platform/time/days';
import { plainExperiment, plainGoals, plainLift, plainRetention } from './baselines/plain-insights';
import type { Client } from './client';
import { memoryResult } from './footprint';
import { medianTime, race as raceReport, speedUp } from './race';
import type { Site } from './site';
import { duration, progress, type Result, timed } from './table';

export async function measureInsights(client: Client, site: Site): Promise<Result[]> {
  const [{ sql }, { id: appId, range }] = [site, client.app];
  const scope = { appId, from: formatDay(range.from), to: formatDay(range.to) };
  const dates = `from=${scope.from}&to=${scope.to}`;
  const memory: number[] = [];

  /** `rowsOf` puts Tessera's answer in the form of the statement's. */
  async function race<Name extends InsightName>(
    name: Name,
    statement: Fragment,
    rowsOf: (insight: Insight<Name>) => object[],
    path = `/insights/${name}?${dates}`,
  ): Promise<Result> {
    const ours = await medianTime(() => client.json<Insight<Name>>(path));
    memory.push(client.server.residentMb());
    const plain = await timed(async () => [...(await sql`${statement}`)]);
    progress(`${name}: ${duration(ours.ms)} beside ${duration(plain.ms)}`);
    assert.deepStrictEqual(new Set(rowsOf(ours.value)), new Set(plain.value));
    return speedUp(`Insight: ${name}`, ours.ms, plain.ms, 10);
  }

  /** It starts with the fleet and stops with it, so its first and last day come from raw events. */
  async function raceExperiment(): Promise<Result> {
    const { id } = await site.withServices(({ db }) =>
      createExperiment(db, appId, EXPERIMENT_DESIGN, new Date(range.from * DAY)),
    );
    await sql`update experiments set stopped_at = ${scope.to}::date + time '23:59:59.999' where id = ${id}`;
    return race(
      'experiment',
      plainExperiment(sql, scope, EXPERIMENT_DESIGN.kind),
      ({ variants }) => variants.map(({ variant, exposed, converted }) => ({ variant, exposed, converted })),
      `/experiments/${id}`,
    ).finally(() => site.withServices(({ db }) => deleteExperiment(db, appId, id)));
  }

  const goalValue = await raceReport(client, sql, `metrics=goalValue&by=name&${dates}`);
  return [
    speedUp('Goal value by name', goalValue.ours, goalValue.plain, 10),
    await raceExperiment(),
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
