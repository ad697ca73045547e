import { groupBy } from '@/server/platform/group-by';
import { formatDay } from '@/server/platform/time/days';
import { duck } from '@/server/storage/duckdb/sql';
import { firstAdds, holdings, type InsightContext, isSubject } from './context';

export interface Cohort {
  /** Its Monday. */
  week: string;
  size: number;
  /** At the end of the cohort's own week, and of each finished week since. The three add up to `size`. */
  kept: number[];
  removed: number[];
  silent: number[];
}

type Week = Record<'monday' | 'size' | 'held' | 'kept', number> & { sunday: number | null };

export async function retention(context: InsightContext): Promise<{ cohorts: Cohort[] }> {
  const { snapshot, from, today } = context;
  const weeks = await snapshot.session.rows<Week>(duck`
    with members as materialized (
      select device, day - (day + 3) % 7 as monday from ${firstAdds(context)} where day >= ${from}
    ),
    sundays as (
      select monday, size, unnest(if(monday + 6 < ${today}, range(monday + 6, ${today}, 7), [null])) as sunday
      from (select monday, count(*) as size from members group by monday)
    ),
    spans as (
      select monday, day, until, is_live, count(*) as devices
      from members join ${holdings(context, isSubject(context))} using (device) group by all
    )
    select sundays.*, coalesce(sum(devices), 0) as held, coalesce(sum(devices) filter (is_live), 0) as kept
    from sundays left join spans on spans.monday = sundays.monday and day <= sunday and sunday < until
    group by all order by sundays.monday, sunday`);

  const cohorts = Array.from(
    groupBy(weeks, ({ monday }) => monday),
    ([monday, own]): Cohort => {
      const finished = own.filter(({ sunday }) => sunday !== null);
      return {
        week: formatDay(monday),
        size: own[0]?.size ?? 0,
        kept: finished.map(({ kept }) => kept),
        removed: finished.map(({ size, held }) => size - held),
        silent: finished.map(({ held, kept }) => held - kept),
      };
    },
  );
  return { cohorts };
}
