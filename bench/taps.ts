// The questions that daily totals by a few labels cannot answer.
import assert from 'node:assert';
import type { Sql } from 'postgres';
import { required } from '@/server/platform/required';
import { formatDay } from '@/server/platform/time/days';
import { plainTaps, type TapQuestion } from './baselines/plain-taps';
import type { Client } from './client';
import { medianTime, speedUp } from './race';
import { duration, type Result, times } from './table';

const MAX_COST_OF_FILTERS = 10;

/** The times of both, which must give the same answer. */
async function race(client: Client, sql: Sql, question: TapQuestion): Promise<[number, number]> {
  const { from, to, unit, filters } = question;
  const query = new URLSearchParams({ metrics: 'taps', by: unit, from, to, ...filters }).toString();
  const ours = await medianTime(() => client.report(query));
  const plain = await medianTime(() => plainTaps(sql, question));
  const rows = ours.value.rows.filter(({ taps }) => taps);
  assert(rows.length > 0, `No tap matches ${query}.`);
  assert.deepStrictEqual(new Map(rows.map((row) => [Date.parse(String(row[unit])), row.taps])), plain.value);
  return [ours.ms, plain.ms];
}

export async function* measureTaps(client: Client, sql: Sql): AsyncGenerator<Result> {
  const { id: appId, range } = client.app;
  const [from, to] = [formatDay(range.from), formatDay(range.to)];
  const week: TapQuestion = { appId, from: formatDay(range.to - 6), to, unit: 'hour' };
  yield speedUp('Taps by hour, one week', ...(await race(client, sql, week)), 1);

  // The commonest values leave the most to count.
  const commonest = async (dimension: string): Promise<string> => {
    const { rows } = await client.report(`metrics=taps&by=${dimension}&from=${from}&to=${to}`);
    const [top] = rows.filter((row) => row[dimension]).sort((a, b) => Number(b.taps) - Number(a.taps));
    return String(required(top, `a ${dimension}`)[dimension]);
  };
  const filters = {
    kind: await commonest('kind'),
    country: await commonest('country'),
    'config.city': await commonest('config.city'),
  };
  const measure = 'Taps by day with three filters, 90 days';
  const [ours, plain] = await race(client, sql, { appId, from, to, unit: 'day', filters });
  yield speedUp(measure, ours, plain, 1);

  const unfiltered = await medianTime(() => client.report(`metrics=taps&by=day&from=${from}&to=${to}`));
  yield {
    measure,
    tessera: duration(ours),
    beside: `No filter ${duration(unfiltered.ms)}`,
    figure: times(ours / unfiltered.ms),
    target: `≤ ${MAX_COST_OF_FILTERS}×`,
    met: ours <= MAX_COST_OF_FILTERS * unfiltered.ms,
  };
}
