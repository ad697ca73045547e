// Matching on past activity is not enough: an add is dated by a visit, which selects the two groups in different ways.
// So older days are not matched on, and the lead that they show is taken off. All of this reads the table `cases`.
import type { Label } from '@/server/model/labels/filter';
import { duck, name, type Sql } from '@/server/storage/duckdb/sql';
import { daysIn, windowsOf } from './lift-cases';

export type Method = 'matched' | 'naive';
export type OutcomeName = 'activeDays' | 'returnRate' | 'goals' | 'revenue';

export interface Estimate {
  segment: Label;
  outcome: OutcomeName;
  /** The number of adders. */
  size: number;
  /** The means after the add. */
  adders: number;
  controls: number;
  /** By how much the adders were ahead before. It has been taken off `difference`. */
  earlierDifference: number;
  difference: number;
  error: number;
}

/** Each outcome after the add, and as the older days would predict it. */
function valuesOf(outcome: OutcomeName, days: number): [after: Sql, before: Sql] {
  const { older, after } = windowsOf(days);
  const [activeAfter, activeBefore] = [daysIn(duck`opens`, days, after), daysIn(duck`opens`, days, older)];
  const scaled = (value: Sql): Sql => duck`${value}::double * ${days} / ${older[1] - older[0] + 1}`;
  if (outcome === 'activeDays') return [activeAfter, scaled(activeBefore)];
  if (outcome === 'returnRate')
    return [duck`(${activeAfter} > 0)::integer`, duck`(${activeBefore} > 0)::integer`];
  return [name(`${outcome}_after`), scaled(name(`${outcome}_older`))];
}

/**
 * Each adder against the mean of the controls in their stratum. One user is a control on many days, and those errors
 * add up, so the variance is taken over each user's whole influence.
 */
export function estimates(cases: Sql, method: Method, outcomes: OutcomeName[], days: number): Sql {
  const isMatched = method === 'matched';
  const each = (columns: (own: (column: string) => Sql, outcome: OutcomeName) => Sql): Sql[] =>
    outcomes.map((outcome) => columns((column) => name(`${outcome}_${column}`), outcome));
  return duck`
    with own as not materialized (
      select segment, user, day, is_adder, ${isMatched ? daysIn(duck`opens`, days, windowsOf(days).recent) : 0} as stratum,
        ${each((own, outcome) => {
          const [after, before] = valuesOf(outcome, days);
          return duck`${after} as ${own('next')}, ${isMatched ? before : 0} as ${own('before')}`;
        })}
      from ${cases} where ${isMatched ? duck`is_fair` : true}
    ),
    strata as materialized (
      select segment as own_segment, day, stratum, count(*) filter (is_adder) / count(*) filter (not is_adder) as weight,
        ${each((own) => duck`avg(${own('next')}) filter (not is_adder) as ${own('mean')}, avg(${own('before')}) filter (not is_adder) as ${own('usual')}`)}
      from own group by all having bool_or(is_adder) and bool_or(not is_adder)
    ),
    by_user as (
      select segment, sum(is_adder::integer) as adds, unnest([${each((own, outcome) => {
        const [next, mean, lead] = [own('next'), own('mean'), duck`(${own('before')} - ${own('usual')})`];
        return duck`struct_pack(
          outcome := ${outcome}, next := sum(if(is_adder, ${next}, 0))::double, mean := sum(if(is_adder, ${mean}, 0)),
          lead := sum(if(is_adder, ${lead}, 0)), influence := sum(if(is_adder, 1, -weight) * (${next} - ${mean} - ${lead}))
        )`;
      })}], recursive := true)
      from own join strata on own_segment is not distinct from segment and strata.day = own.day and strata.stratum = own.stratum
      group by segment, user
    )
    select segment, outcome, sum(adds) as size, sum(next) / size as adders, sum(mean) / size as controls, sum(lead) / size as earlierDifference,
      adders - controls - earlierDifference as difference,
      sqrt(greatest(sum(influence ** 2) - 2 * difference * sum(influence * adds) + difference ** 2 * size, 0)) / size as error
    from by_user group by segment, outcome`;
}

/** Mean active days in one week. The day of the add is in none. */
export interface Week {
  /** -1 is the week before the add, and 1 the week after. */
  week: number;
  adders: number;
  controls: number;
}

/** Each adder's controls weigh as much as the adder does. */
export function weekly(cases: Sql, days: number): Sql {
  const weeks = Array.from({ length: days / 7 }, (_, index) => [-index - 1, index + 1]).flat();
  const means = weeks.map((week) => {
    const first = 7 * week - (week > 0 ? 6 : 0);
    return duck`avg(${daysIn(duck`opens`, days, [first, first + 6])})`;
  });
  return duck`
    with strata as (
      select segment, day, ${daysIn(duck`opens`, days, windowsOf(days).recent)} as stratum, is_adder, count(*) as size, [${means}] as means
      from ${cases} where is_fair group by all
    )
    select segment, week, weighted_avg(own, size) as adders, weighted_avg(other, size) as controls
    from (
      select adders.segment, adders.size, unnest([${weeks}]) as week, unnest(adders.means) as own, unnest(controls.means) as other
      from strata as adders join strata as controls using (day, stratum)
      where adders.is_adder and not controls.is_adder and adders.segment is not distinct from controls.segment
    )
    group by segment, week order by week`;
}
