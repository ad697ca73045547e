// Credits each goal to the device's last tap before it.
import type { Query } from '@/db/connect';
import { eventColumns, eventsOfRows, inOrder, instant, type StoredEvent } from '@/server/model/event';
import type { LabelSets } from '@/server/model/read-label-sets';
import { HOUR } from '@/server/platform/time/days';
import type { Facts } from './facts';
import { readOutlines } from './outlines';

export const MAX_WINDOW_HOURS = 168;

/** The tap's labels, and the hours from it to the goal, rounded up. */
type Credit = [labels: number, hours: number] | null;

/** An app may come to require signatures, so the last counted tap and the last valid one are both kept. */
type Goal = [id: string, labels: number, value: number | null, counted: Credit, valid: Credit];

interface Row {
  device: number;
  at: number;
  goals: Goal[];
}

/**
 * New goals are credited, and so again are those that a new tap may take over. Taps are read from
 * raw events, where one may be seen before its own fold; that fold then finds nothing to change.
 * The `removed` events are those of erased devices, whose credits are taken back.
 */
export async function creditGoals(
  sql: Query,
  appId: number,
  { added, removed }: Record<'added' | 'removed', StoredEvent[]>,
  factsOf: (device: number) => Facts,
): Promise<void> {
  const isGoal = ({ type }: StoredEvent): boolean => type === 'goal';
  const goals = added.filter(isGoal);
  const erased = new Set(removed.map(({ device }) => device));
  const reaches = [
    ...added
      .filter(({ type }) => type === 'tap')
      .map(({ device, at }) => ({ device, first: at, last: at + MAX_WINDOW_HOURS * HOUR })),
    ...[...goals, ...removed.filter(isGoal)].map(({ device, at }) => ({ device, first: at, last: at })),
  ];
  if (reaches.length === 0) return;
  const taken = await sql<Row[]>`
    delete from goal_credits as c
    using json_to_recordset(${JSON.stringify(reaches)}::json) as r (device int, first int8, last int8)
    where c.app_id = ${appId} and c.device = any(${reaches.map(({ device }) => device)}::int[])
      and c.device = r.device and c.at between r.first and r.last
    returning c.device, c.at::float8, c.goals`;

  const rows = new Map(
    taken.filter(({ device }) => !erased.has(device)).map((row) => [`${row.device}:${row.at}`, { ...row }]),
  );
  for (const { id, device, at, labels, value } of goals) {
    const others = rows.get(`${device}:${at}`)?.goals ?? [];
    rows.set(`${device}:${at}`, { device, at, goals: [...others, [id, labels, value, null, null]] });
  }

  const taps = await tapsBefore(sql, appId, [...rows.values()]);
  const numbers = [...taken, ...rows.values()].flatMap((row) =>
    row.goals.flatMap(([, labels, , counted, valid]) => [
      labels,
      counted?.[0] ?? labels,
      valid?.[0] ?? labels,
    ]),
  );
  const labelsOf = await readOutlines(sql, appId, [
    ...numbers,
    ...[...taps.values()].flat().map(({ labels }) => labels),
  ]);

  for (const row of taken) countCredits(factsOf(row.device), row, labelsOf, -1);
  for (const row of rows.values()) {
    row.goals = row.goals.map(([id, labels, value]) => {
      const creditTo = (...signatures: (string | undefined)[]): Credit => {
        const tap = taps
          .get(row.device)
          ?.findLast(
            (each) =>
              inOrder(each, { at: row.at, id }) < 0 && signatures.includes(labelsOf(each.labels).signature),
          );
        const hours = tap ? Math.ceil((row.at - tap.at) / HOUR) : Infinity;
        return tap && hours <= MAX_WINDOW_HOURS ? [tap.labels, hours] : null;
      };
      return [id, labels, value, creditTo('valid', 'unsigned'), creditTo('valid')];
    });
    countCredits(factsOf(row.device), row, labelsOf, 1);
  }
  if (rows.size === 0) return;
  await sql`
    insert into goal_credits (app_id, device, at, goals)
    select ${appId}, device, at, goals from json_to_recordset(${JSON.stringify([...rows.values()])}::json) as r (device int, at int8, goals json)`;
}

/** By device, in order. */
async function tapsBefore(sql: Query, appId: number, rows: Row[]): Promise<Map<number, StoredEvent[]>> {
  const taps = new Map(rows.map(({ device }): [number, StoredEvent[]] => [device, []]));
  if (rows.length === 0) return taps;
  const first = rows.reduce((least, { at }) => Math.min(least, at), Infinity) - MAX_WINDOW_HOURS * HOUR;
  const last = rows.reduce((most, { at }) => Math.max(most, at), 0);
  // The offset keeps this a look-up by device, where the time index would read a week of everyone's events.
  const found = await sql`
    select ${eventColumns(sql)}
    from (select * from events where app_id = ${appId} and device = any(${[...taps.keys()]}::int[]) and type = 'tap' offset 0) as events
    where at between ${instant(sql, first)} and ${instant(sql, last)}`.values();
  for (const tap of eventsOfRows(found).sort(inOrder)) taps.get(tap.device)?.push(tap);
  return taps;
}

/** `tapped` says for which apps a fact holds: `any` or `valid`, or is absent when it holds for both. */
function countCredits(facts: Facts, { device, at, goals }: Row, labelsOf: LabelSets, sign: 1 | -1): void {
  for (const [, labels, value, counted, valid] of goals) {
    const same = String(counted) === String(valid);
    for (const [tapped, credit] of same
      ? [[undefined, counted] as const]
      : [['any', counted] as const, ['valid', valid] as const]) {
      const { kind, surface, region } = credit ? labelsOf(credit[0]) : {};
      const fact = {
        name: labelsOf(labels).name,
        tapped,
        hours: credit?.[1].toString(),
        kind,
        surface,
        region,
        value: value?.toString(),
      };
      facts.count('credits', { at, device, deviceLabels: {} }, fact, sign);
    }
  }
}

/** For retention: of these events before the horizon, the taps that a goal after it may be credited to anew. */
export async function tapsStillNeeded(
  sql: Query,
  appId: number,
  events: StoredEvent[],
  horizon: number,
): Promise<StoredEvent[]> {
  const window = MAX_WINDOW_HOURS * HOUR;
  const recent = events.filter(({ type, at }) => type === 'tap' && at + window >= horizon);
  if (recent.length === 0) return [];
  const goals = await sql<{ device: number; at: number }[]>`
    select device, min(at)::float8 as at from goal_credits
    where app_id = ${appId} and device = any(${recent.map(({ device }) => device)}::int[]) and at between ${horizon} and ${horizon + window}
    group by device`;
  const firstGoal = new Map(goals.map(({ device, at }) => [device, at]));
  const taps = recent.filter(({ device, at }) => at + window >= (firstGoal.get(device) ?? Infinity));
  const labelsOf = await readOutlines(
    sql,
    appId,
    taps.map(({ labels }) => labels),
  );
  const latest = new Map<string, StoredEvent>();
  for (const tap of taps) {
    const { signature } = labelsOf(tap.labels);
    if (signature === 'valid' || signature === 'unsigned') latest.set(`${tap.device}:${signature}`, tap);
  }
  return [...latest.values()];
}

/** For retention: no tap can arrive before the horizon, so credits there are final. */
export async function dropCredits(
  sql: Query,
  appId: number,
  dropped: StoredEvent[],
  horizon: number,
): Promise<void> {
  const devices = dropped.filter(({ type }) => type === 'goal').map(({ device }) => device);
  await sql`delete from goal_credits where app_id = ${appId} and device = any(${devices}::int[]) and at < ${horizon}`;
}
