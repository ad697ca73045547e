// The rollups of closed days are final, so a deletion that would change them is refused.
import type { Fragment } from 'postgres';
import type { Query } from '@/db/connect';
import type { App } from '@/server/model/app';
import { eventColumns, eventsOfRows, inOrder, instant } from '@/server/model/event';
import { labelNumbersOf } from '@/server/model/read-label-sets';
import { invalid } from '@/server/platform/refusal';
import { formatDay } from '@/server/platform/time/days';
import { Zone } from '@/server/platform/time/zone';
import { Facts } from '../rollups/facts';
import { groupIntoHistories } from '../rollups/fold-events';
import { SNAPSHOTS } from '../rollups/history';
import { earliestAccepted, firstRawDay, type Horizon, readHorizon } from '../rollups/horizon';
import { BOOT_GRACE } from '../rollups/install-facts';
import { readOutlines } from '../rollups/outlines';
import { rulesOf } from '../rollups/revise-histories';
import type { Deletion } from './deletion-input';
import { matchesDeletion } from './matching';

/** With more events than this in the histories that cross the horizon, one of them is taken to change. */
const MAX_EVENTS_CHECKED = 20_000;

export async function checkClosedDays(
  sql: Query,
  app: Pick<App, 'id' | 'timezone'>,
  deletion: Deletion,
): Promise<void> {
  const horizon = await readHorizon(sql, app.id);
  if (!horizon) return;
  const firstOpen = firstRawDay(Zone.named(app.timezone), horizon);
  if (deletion.from < firstOpen) {
    throw invalid(
      'from',
      `from: retention has closed the days before ${formatDay(firstOpen)}, and they cannot be corrected. Start on that day or later.`,
    );
  }
  const subject = await changedHistory(sql, app.id, horizon, matchesDeletion(sql, app, deletion));
  if (subject === undefined) return;
  const cause =
    subject === SNAPSHOTS
      ? 'cancels an empty list in a closed day'
      : `belongs to the Live Activity "${subject}", which started in a closed day`;
  throw invalid(
    'from',
    `from: one of these events ${cause}. Retention has closed the days before ${formatDay(firstOpen)}, and they cannot be corrected. ` +
      'Start later, or narrow the deletion by type or filters.',
  );
}

/** The subject of a history whose facts before the horizon would change without the matching events. */
async function changedHistory(
  sql: Query,
  appId: number,
  horizon: Horizon,
  matches: Fragment,
): Promise<string | undefined> {
  const rows = await sql`
    with crossing as (${crossingHistories(sql, appId, horizon)}), members as (
      select events.*, subject, (${matches}) as matches
      from crossing join events using (device)
      where app_id = ${appId} and case
        when subject = ${SNAPSHOTS} then type = 'snapshot' and at < ${instant(sql, earliestAccepted(horizon))}
        else activity_id = subject end
    )
    select ${eventColumns(sql)}, matches from members
    where (device, subject) in (select device, subject from members where matches)
    limit ${MAX_EVENTS_CHECKED}`.values();
  const events = eventsOfRows(rows);
  const histories = groupIntoHistories(events);
  if (events.length === MAX_EVENTS_CHECKED) return histories[0]?.subject;

  const deleted = new Set(events.filter((_, index) => rows[index]?.at(-1)).map(({ id }) => id));
  const labelsOf = await readOutlines(sql, appId, labelNumbersOf(events));
  return histories.find(({ device, subject, marks }) => {
    const rules = rulesOf(subject);
    const before = rules.prune(marks.sort(inOrder), labelsOf);
    if (!before.some(({ id }) => deleted.has(id))) return false;
    const after = rules.prune(
      marks.filter(({ id }) => !deleted.has(id)),
      labelsOf,
    );
    const facts = new Facts((at) => (at < horizon.at ? horizon.day - 1 : undefined));
    rules.revise(facts, { device, before, after }, labelsOf);
    return facts.tables().some(({ period }) => period === horizon.day - 1);
  })?.subject;
}

/** An activity is dated by its start, and an empty list depends on the minutes after it. */
function crossingHistories(sql: Query, appId: number, { at }: Horizon): Fragment {
  return sql`
    select distinct device, case when type = 'snapshot' then ${SNAPSHOTS} else activity_id end as subject
    from events as e
    where e.app_id = ${appId} and at < ${instant(sql, at)}
      and (activity_id is not null or type = 'snapshot' and at >= ${instant(sql, at - BOOT_GRACE)})`;
}
