// What reports count. A fact is an event or something derived from events, on an open day or a closed one.
import { AMOUNT_UNITS, EVENT_TYPES, type EventType } from '@/server/model/event';
import { DAY } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { credits, TAP_LABELS } from './derive/credits';
import { derivationsOf } from './derive/derivations';
import { duck, name, type Sql, union } from './duckdb/sql';
import type { Snapshot } from './snapshot';
import { scan } from './tables';

export type FactType = EventType | 'add' | 'removal' | 'activity_start' | 'activity_finish' | 'activity_tap';

/** A goal's value in millionths, or a view's time in milliseconds. */
export const GOAL_AMOUNT = duck`trunc(value)::bigint * ${AMOUNT_UNITS.goal} + floor((value - trunc(value)) * ${AMOUNT_UNITS.goal} + 0.5)::bigint`;
const VIEW_AMOUNT = duck`floor(seconds * ${AMOUNT_UNITS.view} + 0.5)::bigint`;

const AMOUNTS: Record<string, Sql> = { goal: GOAL_AMOUNT, view: VIEW_AMOUNT };

/** Raw events of one type or of all, each with its `day`, its `count` and its `amount`. */
export function counted(events: Sql, day: Sql, type?: string): Sql {
  const count = type === undefined || type === 'refresh' ? duck`coalesce(count, 1)` : 1;
  const amount = type === undefined ? duck`coalesce(${Object.values(AMOUNTS)})` : (AMOUNTS[type] ?? null);
  return duck`select * replace (${count} as count), ${day} as day, ${amount} as amount from ${events}`;
}

/**
 * The facts of these days that pass, each with its labels, `device`, `day` and `count`. Those of open days have a `time`.
 */
export function facts(
  snapshot: Snapshot,
  type: FactType,
  range: Range,
  passes: Sql,
  closedTypes: string[] = [type],
): Sql {
  const span = snapshot.openSpanOf(range);
  const [day, bounds] = [snapshot.day(span), { types: [type], ...span }];
  const open = EVENT_TYPES.some((raw) => raw === type)
    ? counted(snapshot.table('events', { ...bounds, upTo: snapshot.state.derivedEpoch }, passes), day, type)
    : duck`select * replace (${day} as day) from ${snapshot.table('derived', bounds, passes)}`;
  const closed = closedFacts(snapshot, closedTypes, range);
  return union(closed ? [open, duck`from ${closed} where ${passes}`] : [open]);
}

/** The goals of these days, each with those labels of its tap that the dimensions need, and the `hours` since that tap. */
export function creditedGoals(
  snapshot: Snapshot,
  range: Range,
  signatures: string[],
  dimensions: string[],
): Sql {
  const rule = signatures.includes('unsigned') ? 'any' : 'valid';
  const labels = TAP_LABELS.filter((label) =>
    dimensions.some((dimension) => dimension.split('.')[0] === label),
  );
  const closed = closedFacts(snapshot, ['credit'], range);
  return union([
    duck`select *, 1 as count, ${GOAL_AMOUNT} as amount from ${credits(snapshot, rule, snapshot.openSpanOf(range), labels)}`,
    ...(closed ? [duck`from ${closed} where coalesce(rule, ${rule}) = ${rule}`] : []),
  ]);
}

/** Undefined if the range has none. */
export function closedFacts(snapshot: Snapshot, types: string[], { from, to }: Range): Sql | undefined {
  const bounds = { types, start: from * DAY, end: (to + 1) * DAY };
  return snapshot.partsOf('closed', bounds).length > 0 ? snapshot.table('closed', bounds) : undefined;
}

/**
 * What was installed from each `day` up to its `until`: on live devices, and if asked on silent ones too. A row counts
 * only where the sum of `count` is above 0.
 */
export function installs(snapshot: Snapshot, passes: Sql, { withSilent = false } = {}): Sql {
  const types = withSilent ? ['install', 'silent_install'] : ['install'];
  return snapshot.table('derived', { types }, passes);
}

/** From now on the snapshot gives these facts, and users and traits, as its raw events make them, and not as they are stored. */
export async function deriveAnew(snapshot: Snapshot, types: string[]): Promise<void> {
  const derivations = derivationsOf(snapshot).filter((derivation) =>
    [...types, 'device_user', 'trait'].some((type) => derivation.types.includes(type)),
  );
  if (derivations.length === 0) return;
  const [table, upTo] = [name(`derived_${snapshot.app.id}`), snapshot.state.derivedEpoch];
  const anew = derivations.map(
    (derivation) => duck`from ${derivation.facts(snapshot, duck`true`, { upTo })}`,
  );
  await snapshot.session.run(
    duck`create temp table ${table} as from ${union([duck`from ${scan('derived', [])}`, ...anew])}`,
  );
  snapshot.derivedAnew = table;
}
