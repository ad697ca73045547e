import type { Label } from '@/server/model/labels/filter';
import { groupBy } from '@/server/platform/group-by';
import { formatDay } from '@/server/platform/time/days';
import { duck } from '@/server/storage/duckdb/sql';
import { firstAdds, holdings, type InsightContext, isSubject } from './context';
import { limitSegments, type Segmented } from './segments';

export interface Cohort {
  /** Its Monday. */
  week: string;
  size: number;
  /** At the end of the cohort's own week, and of each finished week since. The three add up to `size`. */
  kept: number[];
  removed: number[];
  silent: number[];
}

type Week = Record<'monday' | 'size' | 'held' | 'kept', number> & { segment: Label; sunday: number | null };

export async function retention(context: InsightContext): Promise<{ cohorts: Segmented<Cohort>[] }> {
  const { snapshot, from, today, by } = context;
  await snapshot.session.run(duck`
    create temp table members as
    select device, segment, day - (day + 3) % 7 as monday from ${firstAdds(context, 'device')} where day >= ${from}`);
  await limitSegments(context, duck`members`);
  const weeks = await snapshot.session.rows<Week>(duck`
    with sundays as (
      select segment, monday, size, unnest(if(monday + 6 < ${today}, range(monday + 6, ${today}, 7), [null])) as sunday
      from (select segment, monday, count(*) as size from members group by all)
    ),
    spans as (
      select segment, monday, day, until, is_live, count(*) as devices
      from members join ${holdings(context, isSubject(context))} using (device) group by all
    )
    select sundays.*, coalesce(sum(devices), 0) as held, coalesce(sum(devices) filter (is_live), 0) as kept
    from sundays left join spans
      on spans.segment is not distinct from sundays.segment and spans.monday = sundays.monday and day <= sunday and sunday < until
    group by all order by sundays.segment, sundays.monday, sunday`);

  const cohorts = [
    ...groupBy(weeks, ({ segment, monday }) => JSON.stringify([segment, monday])).values(),
  ].map((own) => {
    const [{ segment = null, monday = 0, size = 0 } = {}] = own;
    const finished = own.filter(({ sunday }) => sunday !== null);
    return {
      ...(by && { [by]: segment }),
      week: formatDay(monday),
      size,
      kept: finished.map(({ kept }) => kept),
      removed: finished.map(({ held }) => size - held),
      silent: finished.map(({ held, kept }) => held - kept),
    };
  });
  return { cohorts };
}
