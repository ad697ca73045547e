// Each function gives the cells of some measures: a row for each bucket and combination of labels, and one for the total.
import type { Filter } from '@/server/model/labels/filter';
import { labelOf, passes } from '@/server/storage/conditions';
import { all, duck, name, names, numbers, type Sql, union } from '@/server/storage/duckdb/sql';
import { facts, type FactType, installs } from '@/server/storage/facts';
import type { Snapshot } from '@/server/storage/snapshot';
import { closedTypesOf } from './closed-days';
import type { Measure } from './metrics';
import type { ReportQuery } from './report-query';
import { bucketKey, bucketsOf } from './timeline';

/** One app's part of a report. In a team's report, a named period can be other days for each. */
export interface Subject {
  snapshot: Snapshot;
  query: ReportQuery;
  /** The signatures that count as taps in this app. */
  counted: string[];
}

/** Measures that read the same facts, and so share one pass over them. */
export interface Pass {
  /** By the name of their column. */
  measures: Map<Measure, Sql>;
  lead: Measure;
  /** The columns of the splits that apply to them, by dimension. */
  splits: Map<string, Sql>;
}

export function cellsOf(pass: Pass, subjects: Subject[]): Sql {
  const { fact, take } = pass.lead;
  const ofEach = (cells: (subject: Subject) => Sql): Sql => union(subjects.map(cells));
  if (fact === 'install' || fact === 'list') return ofEach((subject) => installCells(pass, subject));
  if (take === 'median')
    return medianCells(
      pass,
      ofEach((subject) => factsOf(pass, fact, subject)),
    );
  return ofEach((subject) => sumCells(pass, factsOf(pass, fact, subject)));
}

export function appliesTo({ ignores = [] }: Measure, dimension: string): boolean {
  return !ignores.some((ignored) => dimension.split('.')[0] === ignored);
}

function filtersOf({ lead }: Pass, { query, counted }: Subject): Filter[] {
  const own = lead.where ? [lead.where(counted)] : [];
  return [...own, ...query.filters.filter(({ dimension }) => appliesTo(lead, dimension))];
}

function labelsOf({ splits }: Pass, { snapshot }: Subject): Sql[] {
  return Array.from(
    splits,
    ([dimension, column]) =>
      duck`${dimension === 'app' ? String(snapshot.app.id) : labelOf(dimension)} as ${column}`,
  );
}

const keysOf = ({ splits }: Pass): Sql[] => [name('bucket'), ...splits.values()];

function factsOf(pass: Pass, type: FactType, subject: Subject): Sql {
  const { snapshot, query } = subject;
  const filters = filtersOf(pass, subject);
  const used = [...pass.splits.keys(), ...filters.map(({ dimension }) => dimension)];
  const isWanted = all([duck`debug = ${query.debug}`, passes(filters)]);
  const rows = facts(snapshot, type, query, isWanted, closedTypesOf(snapshot, type, query, used));
  const columns = [duck`${bucketKey(snapshot, query, query.unit)} as bucket`, ...labelsOf(pass, subject)];
  const inputs = new Set([...pass.measures.keys()].flatMap(({ take }) => TAKES[take].inputs));
  return duck`(select ${columns}, ${names([...inputs])} from ${rows})`;
}

const TAKES: Record<Measure['take'], { inputs: string[]; value: Sql }> = {
  count: { inputs: ['count'], value: duck`sum(count)` },
  amount: { inputs: ['amount'], value: duck`sum(amount)` },
  devices: { inputs: ['device'], value: duck`count(distinct device)` },
  median: { inputs: ['duration', 'count'], value: duck`min(seconds) filter (2 * passed >= size)` },
};

const valuesOf = ({ measures }: Pass): Sql[] =>
  Array.from(measures, ([{ take }, column]) => duck`${TAKES[take].value} as ${column}`);

function sumCells(pass: Pass, rows: Sql): Sql {
  const keys = keysOf(pass);
  return duck`select grouping(bucket) = 1 as total, ${keys}, ${valuesOf(pass)} from ${rows} group by grouping sets ((${keys}), ())`;
}

/** The lower median: the first duration at which half of the activities have been passed. */
function medianCells(pass: Pass, rows: Sql): Sql {
  const keys = keysOf(pass);
  return duck`
    select total, ${keys}, ${valuesOf(pass)}
    from (
      select *, sum(count) over (partition by total, ${keys} order by seconds) as passed, sum(count) over (partition by total, ${keys}) as size
      from (
        select grouping(bucket) = 1 as total, ${keys}, duration::integer as seconds, sum(count) as count from ${rows}
        group by grouping sets ((${keys}, duration), (duration)) having sum(count) > 0
      )
    )
    group by all`;
}

/** The devices with a span that covers the bucket's last day. The total is that of the range's last day. */
function installCells(pass: Pass, subject: Subject): Sql {
  const { snapshot, query } = subject;
  const buckets = bucketsOf(snapshot.zone, query, query.unit);
  const [first, last] = [buckets[0]?.lastDay ?? query.to, query.to];
  const [value, labels] = [[...pass.measures.values()], [...pass.splits.values()]];
  const spans = duck`
    select ${[...labelsOf(pass, subject), duck`device, greatest(day, ${first}) as since, least(until, ${last + 1}) as until`]}
    from ${installs(snapshot, duck`debug = ${query.debug}`)}
    where day <= ${last} and until > ${first} and ${passes(filtersOf(pass, subject))}
      and (kind is not null or ${pass.lead.fact === 'list'})
    group by all having sum(count) > 0`;
  // Counting rises where a span begins and falls where it ends, so a long range costs no more than a short one.
  const steps = duck`
    select ${[...labels, duck`day`]}, sum(step) as step
    from (select *, unnest([since, until]) as day, unnest([devices, -devices]) as step
      from (select ${[...labels, duck`since, until`]}, count(*) as devices from spans group by all))
    group by all`;
  const byBucket = duck`
    select false as total, bucket, ${[...labels, duck`devices as ${value}`]}
    from (
      select *, sum(step) over history as devices, lead(day) over history as until from (${steps})
      window history as (partition by ${[...labels, duck`true`]} order by day)
    )
    join (select ${numbers(buckets.map(({ key }) => key))} as bucket, ${numbers(buckets.map(({ lastDay }) => lastDay))} as last_day)
      on day <= last_day and last_day < until
    where devices > 0`;
  const onLastDay = duck`
    select false as total, ${[duck`${buckets[0]?.key ?? 0} as bucket`, ...labels]}, count(*) as ${value} from spans group by all`;
  return duck`
    with spans as materialized (${spans})
    ${buckets.length > 1 ? byBucket : onLastDay}
    union all by name
    select true as total, count(distinct device) as ${value} from spans where until > ${last}`;
}
