// Each function gives the cells of some measures: a row for each bucket and combination of labels, and one for the total.
import type { App } from '@/server/model/app';
import { type Filter, isTrait } from '@/server/model/labels/filter';
import { labelOf, passes } from '@/server/storage/conditions';
import { joinSpans } from '@/server/storage/derive/spans';
import type { Session } from '@/server/storage/duckdb/session';
import { all, duck, name, names, numbers, type Sql, union } from '@/server/storage/duckdb/sql';
import { creditedGoals, facts, type FactType, installs } from '@/server/storage/facts';
import type { Snapshot } from '@/server/storage/snapshot';
import { withUsers } from '@/server/storage/users';
import { closedTypesOf } from './closed-days';
import { countedSignatures, CREDIT_HOURS, type Measure } from './metrics';
import type { ReportQuery } from './report-query';
import { revenueSum } from './revenue';
import { bucketKey, bucketsOf } from './timeline';

const SCANS_AT_ONCE = 4;

/** One app's part of a report. In a team's report, a named period can be other days for each. */
export interface Subject {
  app: App;
  snapshot: Snapshot;
  query: ReportQuery;
}

/** Measures that read the same facts, and so share one pass over them. */
export interface Pass {
  /** By the name of their column. */
  measures: Map<Measure, Sql>;
  lead: Measure;
  /** The columns of the splits that apply to them, by dimension. */
  splits: Map<string, Sql>;
}

/**
 * The cells of each pass. DuckDB holds the buffers of every join and grouping until its statement ends, so a report
 * with many passes or apps counts a few at a time, into tables.
 */
export async function countCells(
  session: Session,
  wanted: Pass[],
  subjects: Subject[],
): Promise<Map<Pass, Sql>> {
  const cells = new Map<Pass, Sql>();
  for (const [index, pass] of wanted.entries()) {
    if (subjects.length === 0) cells.set(pass, noCells(pass));
    else if (wanted.length * subjects.length <= SCANS_AT_ONCE) cells.set(pass, cellsOf(pass, subjects));
    else {
      const [table, step] = [
        name(`cells${index}`),
        pass.lead.take === 'median' ? subjects.length : SCANS_AT_ONCE,
      ];
      for (let first = 0; first < subjects.length; first += step) {
        const into =
          first === 0 ? duck`create or replace temp table ${table} as` : duck`insert into ${table} by name`;
        await session.run(duck`${into} from (${cellsOf(pass, subjects.slice(first, first + step))})`);
      }
      cells.set(pass, duck`from ${table}`);
    }
  }
  return cells;
}

const noCells = ({ measures }: Pass): Sql =>
  duck`select true as total, ${Array.from(measures.values(), (column) => duck`null::bigint as ${column}`)}`;

function cellsOf(pass: Pass, subjects: Subject[]): Sql {
  const { fact, take } = pass.lead;
  const ofEach = (cells: (subject: Subject) => Sql): Sql => union(subjects.map(cells));
  if (fact === 'install' || fact === 'list') return ofEach((subject) => installCells(pass, subject));
  if (take === 'median')
    return medianCells(
      pass,
      ofEach((subject) => factsOf(pass, fact, subject)),
    );
  return ofEach((subject) => sumCells(pass, factsOf(pass, fact, subject), subject));
}

/** The goals that a measure of revenue reads, with their `currency` and `count`. */
export function goalsOf(measure: Measure, subject: Subject): Sql {
  const pass = {
    lead: measure,
    measures: new Map([[measure, name('revenue')]]),
    splits: new Map<string, Sql>(),
  };
  return factsOf(pass, measure.fact === 'credit' ? 'credit' : 'goal', subject);
}

export function appliesTo({ ignores = [] }: Measure, dimension: string): boolean {
  return !ignores.some((ignored) => dimension.split('.')[0] === ignored);
}

function filtersOf({ lead }: Pass, { app, query }: Subject): Filter[] {
  const own = lead.where ? [lead.where(countedSignatures(app.requireSignatures))] : [];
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

const usedBy = (pass: Pass, subject: Subject): string[] => [
  ...pass.splits.keys(),
  ...filtersOf(pass, subject).map(({ dimension }) => dimension),
];

const needsUsers = (pass: Pass, subject: Subject): boolean =>
  usedBy(pass, subject).some(isTrait) || [...pass.measures.keys()].some(({ take }) => take === 'users');

function factsOf(pass: Pass, type: FactType | 'credit', subject: Subject): Sql {
  const { app, snapshot, query } = subject;
  const [filters, used] = [filtersOf(pass, subject), usedBy(pass, subject)];
  const ofTraits = filters.filter(({ dimension }) => isTrait(dimension));
  const isWanted = all([
    duck`debug = ${query.debug}`,
    passes(filters.filter((filter) => !ofTraits.includes(filter))),
  ]);
  const own =
    type === 'credit'
      ? duck`(from ${creditedGoals(snapshot, query, countedSignatures(app.requireSignatures), used)} where hours <= ${CREDIT_HOURS} and ${isWanted})`
      : facts(snapshot, type, query, isWanted, closedTypesOf(snapshot, type, query, used));
  const rows = needsUsers(pass, subject)
    ? duck`${withUsers(snapshot, own, used)} where ${passes(ofTraits)}`
    : own;
  const columns = [duck`${bucketKey(snapshot, query, query.unit)} as bucket`, ...labelsOf(pass, subject)];
  const inputs = [...pass.measures.keys()].flatMap(({ take }) =>
    take === 'median' ? ['duration', 'count'] : TAKES[take].inputs,
  );
  return duck`(select ${columns}, ${names([...new Set(inputs)])} from ${rows})`;
}

const TAKES: Record<Exclude<Measure['take'], 'median'>, { inputs: string[]; value: (app: App) => Sql }> = {
  count: { inputs: ['count'], value: () => duck`sum(count)` },
  amount: { inputs: ['amount'], value: () => duck`sum(amount)` },
  revenue: { inputs: ['amount', 'currency', 'count'], value: revenueSum },
  devices: { inputs: ['device'], value: () => duck`count(distinct device)` },
  users: { inputs: ['user'], value: () => duck`count(distinct user)` },
};

function sumCells(pass: Pass, rows: Sql, { app }: Subject): Sql {
  const keys = keysOf(pass);
  const values = [...pass.measures].flatMap(([{ take }, column]) =>
    take === 'median' ? [] : duck`${TAKES[take].value(app)} as ${column}`,
  );
  return duck`select grouping(bucket) = 1 as total, ${keys}, ${values} from ${rows} group by grouping sets ((${keys}), ())`;
}

/** The lower median: the first duration at which half of the activities have been passed. */
function medianCells(pass: Pass, rows: Sql): Sql {
  const keys = keysOf(pass);
  return duck`
    select total, ${keys}, min(seconds) filter (2 * passed >= size) as ${[...pass.measures.values()]}
    from (
      select *, sum(count) over (partition by total, ${keys} order by seconds) as passed, sum(count) over (partition by total, ${keys}) as size
      from (
        select grouping(bucket) = 1 as total, ${keys}, duration::integer as seconds, sum(count) as count from ${rows}
        group by grouping sets ((${keys}, duration), (duration)) having sum(count) > 0
      )
    )
    group by all`;
}

/** The devices or users with a span that covers the bucket's last day. The total is that of the range's last day. */
function installCells(pass: Pass, subject: Subject): Sql {
  const { snapshot, query } = subject;
  const buckets = bucketsOf(snapshot.zone, query, query.unit);
  const [first, last] = [buckets[0]?.lastDay ?? query.to, query.to];
  const [value, labels] = [[...pass.measures.values()], [...pass.splits.values()]];
  const isInRange = duck`day <= ${last} and until > ${first}`;
  const isWanted = duck`debug = ${query.debug} and ${isInRange} and (kind is not null or ${pass.lead.fact === 'list'})`;
  const rows = installs(snapshot, isWanted);
  const byUser = pass.lead.take === 'users' && snapshot.hasUsers;
  const ofDevices = duck`
    select ${[...labelsOf(pass, subject), duck`${name(byUser ? 'user' : 'device')} as owner`]},
      greatest(day, ${first}) as day, least(until, ${last + 1}) as until
    from ${needsUsers(pass, subject) ? withUsers(snapshot, rows, usedBy(pass, subject), { areSpans: true }) : rows}
    where ${isInRange} and ${passes(filtersOf(pass, subject))}
    group by all having sum(count) > 0`;
  // A device's spans are all cut at the same days, but those of a user's devices are not.
  const spans = byUser
    ? duck`from ${joinSpans(duck`(${ofDevices})`, [...labels, name('owner')])}`
    : ofDevices;
  // Counting rises where a span begins and falls where it ends, so a long range costs no more than a short one.
  const steps = duck`
    select ${[...labels, duck`day`]}, sum(step) as step
    from (select *, unnest([since, until]) as day, unnest([devices, -devices]) as step
      from (select ${[...labels, duck`day as since, until`]}, count(*) as devices from spans group by all))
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
    select true as total, count(distinct owner) as ${value} from spans where until > ${last}`;
}
