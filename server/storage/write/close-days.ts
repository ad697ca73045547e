// Retention. A closed day keeps its facts without ids and times, and of its events only those that open days rest on.
import { HOUR } from '@/server/platform/time/days';
import type { Span } from '@/server/platform/time/periods';
import { credits, MAX_WINDOW_HOURS, type Rule, RULES, TAP_LABELS } from '../derive/credits';
import { dailyLists, lists } from '../derive/installs';
import { ID_AS_SENT, ORDERED_TYPES } from '../derive/order';
import { duck, type Sql, union } from '../duckdb/sql';
import { counted, GOAL_AMOUNT } from '../facts';
import { BOOT_GRACE, type Horizon, horizonFor } from '../horizon';
import { firstIdAt } from '../ids';
import { deleteIds } from './ids';
import { summed, type Writer } from './writer';

const EVENTS_A_ROUND = 500_000;

/** Closes some of the days that are due, and says whether that was all. Everything must be flushed and derived. */
export async function closeDays(writer: Writer): Promise<boolean> {
  const { state, zone, app } = writer;
  const due = horizonFor(state.timezone, app.retentionDays);
  const start = state.horizon?.at ?? 0;
  const expired = { start, end: due.at };
  // Days close only when there is something to drop, so a young app can still raise its retention and backfill.
  if (due.day <= (state.horizon?.day ?? 0) || writer.partsOf('events', expired).length === 0) return true;
  const days = await writer.session.rows<{ day: number; events: number }>(duck`
    select ${writer.day()} as day, count(*) as events from ${writer.table('events', expired)} group by all order by day`);
  if (days.length === 0 || (await waitsForExperiment(writer, due))) return true;

  let events = 0;
  const { day = due.day } =
    days.find((each, index) => (events += each.events) > writer.share * EVENTS_A_ROUND && index > 0) ?? {};
  const horizon = { ...state.horizon, day, at: zone.startOf(day) };
  await writer.addByType('closed', summed('closed', factsIn(writer, { start, end: horizon.at })));
  state.horizon = horizon;
  await dropExpired(writer, horizon);
  return day === due.day;
}

/** The result of an experiment on a kind needs raw events, so they stay for the seconds that it takes to keep it. */
async function waitsForExperiment({ session, app }: Writer, { at }: Horizon): Promise<boolean> {
  const unkept = await session.sql`
    select from experiments where app_id = ${app.id} and kind is not null and kept_at is null and started_at < to_timestamp(${at / 1000}::float8) limit 1`;
  return unkept.length > 0;
}

function factsIn(writer: Writer, span: Span): Sql {
  const day = writer.day();
  const snapshots = writer.table('events', { types: ['snapshot'], end: span.end + BOOT_GRACE + 1 });
  const creditsBy = (rule: Rule): Sql => duck`
    select 'credit' as type, *, ${rule} as rule, 1 as count, ${GOAL_AMOUNT} as amount
    from ${credits(writer, rule, span, TAP_LABELS)}`;
  return union([
    counted(duck`(from ${writer.table('events', span)} where type not in (${ORDERED_TYPES}))`, day),
    duck`select *, row_number() over (partition by type, day order by time, ${ID_AS_SENT})::integer as position
      from (${counted(writer.table('events', { ...span, types: ORDERED_TYPES }), day)})`,
    duck`select * replace (${day} as day), if(type = 'add', rank() over (partition by type, ${day} order by time), null)::integer as position
      from (${summed('derived', duck`from ${writer.table('derived', span)}`)})`,
    duck`select 'list' as type, *, 1 as count from ${dailyLists(writer, duck`(from ${lists(snapshots)} where time < ${span.end})`)}`,
    ...RULES.map(creditsBy),
  ]);
}

/** Drops what lies before the horizon from `events` and `derived`. */
export async function dropExpired(writer: Writer, { at }: Horizon): Promise<void> {
  await writer.session.run(duck`create or replace temp table needed as ${neededEvents(writer, at)}`);
  const isKept = duck`(time >= ${at} or id in (select id from needed))`;
  // Those that are older have left the table already.
  const isListed = duck`(id >= ${firstIdAt(writer.state.idsBefore)}::uuid or substr(id::varchar, 15, 1) <> '7')`;
  await deleteIds(
    writer,
    duck`(from ${writer.table('events', { end: at })} where not ${isKept} and ${isListed})`,
  );
  for (const part of writer.partsOf('events', { end: at })) await writer.filter(part, isKept);
  for (const part of writer.partsOf('derived', { end: at }).filter(({ first }) => first !== null))
    await writer.filter(part, duck`time is null or time >= ${at}`);
}

/** The ids of the events before the horizon that later days rest on. */
function neededEvents(writer: Writer, horizon: number): Sql {
  const window = MAX_WINDOW_HOURS * HOUR;
  const events = (types: string[] | undefined, start?: number, end?: number): Sql =>
    writer.table('events', { types, start, end });
  const last = (condition: Sql): Sql => duck`arg_max(id, (time, id)) filter (${condition})`;
  return union([
    // Of each list, the last one and the last filled one, which tells a removal from a boot. Then all that follow.
    duck`
      select id from (
        select unnest([
          ${last(duck`widgets is not null`)}, ${last(duck`widgets <> '[]'`)},
          ${last(duck`controls is not null`)}, ${last(duck`controls <> '[]'`)}
        ]) as id
        from ${events(['snapshot'], undefined, horizon - BOOT_GRACE)} group by device
      ) where id is not null`,
    duck`select id from ${events(['snapshot'], horizon - BOOT_GRACE, horizon)}`,
    // Without its start, an activity that ran on into an open day would count a second time.
    duck`
      select id from ${events(undefined, undefined, horizon)}
      semi join (from ${events(undefined, horizon)} where activityId is not null) using (device, activityId)`,
    // The last taps that a goal in an open day is credited to.
    ...RULES.map(
      (rule) => duck`
        select id from ${events(['tap'], horizon - window, horizon)}
        semi join ${credits(writer, rule, { start: horizon, end: horizon + window + 1 }, ['id'])} using (id)`,
    ),
  ]);
}
