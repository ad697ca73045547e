import { DEVICE_LABELS } from '@/server/model/event';
import type { Label } from '@/server/model/labels/filter';
import { DAY } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { BY_LABELS, ID_AS_SENT } from '@/server/storage/derive/order';
import { duck, name, names, type Sql, union } from '@/server/storage/duckdb/sql';
import { facts, type FactType } from '@/server/storage/facts';
import { withUsers } from '@/server/storage/users';
import { requireRawEvents } from '../reports/closed-days';
import type { InsightContext } from './context';
import { type Step, stepText } from './funnel-steps';
import { bySegment, dimensionsOf, entries, limitSegments, type Segmented, withSegments } from './segments';

export interface FunnelStep {
  step: string;
  users: number;
  /** Since the step before. Null for the first, and for one that nobody reached. */
  medianSeconds: number | null;
}

export interface Funnel {
  rows: Segmented<{ steps: FunnelStep[] }>[];
  days: number;
}

type Reached = Omit<FunnelStep, 'step'> & { segment: Label; place: number };

/** A user enters at their first step in the range, and takes each later one at its first event since the one before. */
export async function funnel(context: InsightContext): Promise<Funnel> {
  const { snapshot, from, to, days, steps } = context;
  const { session } = snapshot;
  requireRawEvents(snapshot, from);
  const reached = (place: number): Sql => name(`step${place}`);
  for (const [place, step] of steps.entries()) {
    const users =
      place === 0
        ? duck`select user, segment, time, time + ${days * DAY} as deadline, null::bigint as seconds
            from ${entries(withSegments(context, eventsOf(context, step, context)), 'user', duck`time, tie`, [duck`time`])}`
        : duck`select user, segment, min(event.time) as time, deadline, (min(event.time) - min(earlier.time)) // 1000 as seconds
            from ${reached(place - 1)} as earlier
            join ${withUsers(snapshot, eventsOf(context, step, { from, to: to + days + 1 }))} as event using (user)
            where event.time between earlier.time and deadline group by user, segment, deadline`;
    await session.run(duck`create temp table ${reached(place)} as ${users}`);
    if (place === 0) await limitSegments(context, reached(0));
  }

  const found = await session.rows<Reached>(duck`
    select segment, place, count(*) as users, list_sort(list(seconds))[(count(*) + 1) // 2] as medianSeconds
    from ${union(steps.map((_, place) => duck`select ${place} as place, segment, seconds from ${reached(place)}`))} group by all`);
  const rows = bySegment(
    context,
    found,
    ({ place, users }) => (place === 0 ? users : 0),
    (own) => ({
      steps: steps.map((step, index) => {
        const { users = 0, medianSeconds = null } = own.find(({ place }) => place === index) ?? {};
        return { step: stepText(step), users, medianSeconds };
      }),
    }),
  );
  return { rows, days };
}

function eventsOf(context: InsightContext, step: Step, range: Range): Sql {
  const [type, condition] = definitionOf(context, step);
  const rows = facts(context.snapshot, type, range, duck`debug = ${context.debug} and ${condition}`);
  const columns = names(['device', 'user', 'day', 'time', 'name', ...DEVICE_LABELS]);
  if (type === 'add' || type === 'activity_start')
    return duck`(select ${columns}, ${BY_LABELS} as tie from ${rows} group by all having sum(count) > 0)`;
  // Which of two events at one instant came first matters only for their labels.
  return duck`(select ${columns}, ${dimensionsOf(context).length > 0 ? ID_AS_SENT : null} as tie from ${rows})`;
}

function definitionOf(context: InsightContext, { type, goal }: Step): [FactType, Sql] {
  const { kind, counted } = context;
  const isOfKind = kind === undefined ? duck`true` : duck`kind = ${kind}`;
  switch (type) {
    case 'prompt':
    case 'accepted':
      // A prompt that names no kind offers any.
      return [
        'prompt',
        duck`state = ${type === 'prompt' ? 'shown' : 'accepted'} and (kind is null or ${isOfKind})`,
      ];
    case 'add':
      return ['add', isOfKind];
    case 'open':
      return ['open', duck`true`];
    case 'tap':
      return ['tap', duck`signature in (${counted}) and ${isOfKind}`];
    case 'action':
      return ['action', isOfKind];
    case 'activity':
      return ['activity_start', isOfKind];
    case 'goal':
      return ['goal', goal === undefined ? duck`true` : duck`name = ${goal}`];
  }
}
