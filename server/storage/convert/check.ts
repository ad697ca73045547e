// Counts the new against the old, by other ways than those that made it, before anything old is deleted.
import { isDeepStrictEqual } from 'node:util';
import { duck } from '../duckdb/sql';
import { pairType } from '../pairs';
import type { Writer } from '../write/writer';
import { cellsOf } from './closed-days';
import { countOldEvents } from './count-old';
import { readOldState } from './progress';

type Totals = Record<string, string>;

/** The types of closed facts that each stream's counts went to. */
const TYPES_OF_STREAM: Record<string, string[]> = {
  taps: ['tap', pairType(0)],
  opens: ['open'],
  actions: ['action'],
  refreshes: ['refresh'],
  goals: ['goal'],
  credits: ['credit'],
  changes: ['add', 'removal'],
  activities: ['activity_start'],
  durations: ['activity_finish'],
  activityTaps: ['activity_tap'],
};

export async function checkConversion(writer: Writer): Promise<void> {
  for (const count of [countEvents, countClosedFacts]) {
    const [before, after] = await count(writer);
    if (isDeepStrictEqual(before, after)) continue;
    throw new Error(
      `The converted data of app ${writer.app.id} differs from the old, which is kept: ${JSON.stringify({ before, after })}`,
    );
  }
}

/** For each type, the number of events and the sum of their times. */
async function countEvents(writer: Writer): Promise<[Totals, Totals]> {
  const { session, app } = writer;
  const before = [...(await countOldEvents(session.sql, app.id))];
  const after = await session.rows<{ type: string; total: string }>(
    duck`select type, count(*) || ' ' || sum(time) as total from ${writer.table('events')} group by type`,
  );
  return [
    Object.fromEntries(before.map(([type, { events, times }]) => [type, `${events} ${times}`])),
    Object.fromEntries(after.map(({ type, total }) => [type, total])),
  ];
}

/** The facts were made from each stream's finest grain, and are counted against its coarsest. */
async function countClosedFacts(writer: Writer): Promise<[Totals, Totals]> {
  const { session, app, state } = writer;
  const { grains } = await readOldState(session.sql, app.id);
  const [before, after]: [Totals, Totals] = [{}, {}];
  if (!state.horizon || !grains) return [before, after];
  for (const [stream, types] of Object.entries(TYPES_OF_STREAM)) {
    const coarsest = grains.filter((grain) => grain.stream === stream).slice(0, 1);
    let total = 0;
    for await (const { cells } of cellsOf(writer, coarsest, [0, state.horizon.day - 1]))
      for (const { count } of cells) total += count;
    before[stream] = String(total);
    ({ total: after[stream] } = await session.row<{ total: string }>(
      duck`select coalesce(sum(count), 0)::varchar as total from ${writer.table('closed', { types })}`,
    ));
  }
  return [before, after];
}
