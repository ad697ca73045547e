// A report as one statement: the cells of its measures, put side by side, turned into metrics, sorted and paged.
import { all, any, duck, join, name, numbers, type Sql, union } from '@/server/storage/duckdb/sql';
import { knownFrom } from './closed-days';
import { appliesTo, type Pass, type Subject } from './measure-sql';
import { isAsOfDay, type Measure, type MetricName, metricOf } from './metrics';
import type { ReportQuery, SortKey } from './report-query';
import { bucketsOf } from './timeline';

/** What a query says of its rows. `splits` and `sort` may name `app`. */
export interface Shape extends Pick<ReportQuery, 'metrics' | 'unit' | 'limit' | 'offset'> {
  splits: string[];
  sort: SortKey<string>[];
}

export const splitColumn = (index: number): string => `split${index}`;

/** The first row has the totals and `size`, the number of rows on all pages. `buckets` are those that must have a row. */
export function reportSql(subjects: Subject[], shape: Shape, cells: Map<Pass, Sql>, buckets: number[]): Sql {
  const { metrics, splits, limit, offset } = shape;
  const passes = [...cells.keys()];
  const isWhole = (pass: Pass): boolean => pass.splits.size === splits.length;
  const keys = [name('total'), name('bucket'), ...splits.map((_, index) => name(splitColumn(index)))];

  // An app gives no total for a median of nothing, and a team may have no app.
  const blank = duck`select ${[duck`true as total, null::bigint as bucket`, ...keys.slice(2).map((key) => duck`null::varchar as ${key}`)]}`;
  const sideBySide = (some: Pass[], own: Sql[], more: Sql[]): Sql => duck`(
    select ${own}, ${some.flatMap((pass) => [...pass.measures.values()]).map((column) => duck`sum(${column}) as ${column}`)}
    from ${union([...some.flatMap((pass) => cells.get(pass) ?? []), blank, ...more])}
    group by all
  )`;
  const everyBucket = buckets.length > 0 ? [duck`select false as total, ${numbers(buckets)} as bucket`] : [];
  // A denominator that ignores a split is shown whole in each row.
  const denominators = passes
    .filter((pass) => !isWhole(pass))
    .map((pass, index) => {
      const [table, own] = [name(`denominator${index}`), [...keys.slice(0, 2), ...pass.splits.values()]];
      const isSame = all(own.map((key) => duck`cells.${key} is not distinct from ${table}.${key}`));
      return duck`left join ${sideBySide([pass], own, [])} as ${table} on ${isSame}`;
    });

  const valueOf = (measure: Measure): Sql => {
    const column = passes.find((pass) => pass.measures.has(measure))?.measures.get(measure) ?? null;
    const value = measure.take === 'median' ? duck`${column}` : duck`coalesce(${column}, 0)`;
    const gaps = gapsOf(subjects, shape, measure);
    if (measure.take === 'revenue' && new Set(subjects.map(({ app }) => app.currency)).size > 1)
      gaps.push(duck`cells.total`);
    return gaps.length > 0 ? duck`if(${any(gaps)}, null, ${value})` : value;
  };
  const values = metrics.map((metric) => {
    const { measure, per, divisor = 1 } = metricOf(metric);
    return duck`${valueOf(measure)}::double / ${per ? duck`nullif(${valueOf(per)}, 0)` : divisor} as ${name(metric)}`;
  });
  const keepsRow = (metric: MetricName): boolean =>
    splits.every((split) => appliesTo(metricOf(metric).measure, split));
  const isKept = any([
    name('total'),
    ...metrics.filter(keepsRow).map((metric) => duck`${name(metric)} <> 0`),
  ]);

  const order = [duck`total desc`, ...orderOf(shape)];
  return duck`
    select *, count(*) over () - 1 as size
    from (
      select ${keys.map((key) => duck`cells.${key}`)}, ${values}
      from ${sideBySide(passes.filter(isWhole), keys, everyBucket)} as cells ${join(denominators, duck``)}
    )
    ${buckets.length > 0 ? duck`` : duck`where ${isKept}`}
    ${offset > 0 ? duck`qualify total or row_number() over (order by ${order}) > ${offset + 1}` : duck``}
    order by ${order} limit ${limit + 1}`;
}

export function passesOf({ metrics, splits }: Shape): Pass[] {
  const measures = new Set(
    metrics.map(metricOf).flatMap(({ measure, per }) => (per ? [measure, per] : measure)),
  );
  const passes = new Map<string, Pass>();
  [...measures].forEach((measure, index) => {
    const own = splits.flatMap((split, place) =>
      appliesTo(measure, split) ? [[split, name(splitColumn(place))] as const] : [],
    );
    const key = JSON.stringify([
      measure.fact,
      (measure.take === 'median' || isAsOfDay(measure)) && measure.take,
      measure.where?.(['valid']),
      own.length,
    ]);
    const pass = passes.get(key) ?? { lead: measure, measures: new Map(), splits: new Map(own) };
    passes.set(key, pass);
    pass.measures.set(measure, name(`measure${index}`));
  });
  return [...passes.values()];
}

/** A cell is unknown if any of its days is, in any of its apps. */
function gapsOf(subjects: Subject[], { splits, unit }: Shape, measure: Measure): Sql[] {
  return subjects.flatMap(({ snapshot, query }) => {
    const from = knownFrom(snapshot, measure, [
      ...splits,
      ...query.filters.map(({ dimension }) => dimension),
    ]);
    if (query.from >= from) return [];
    const last = bucketsOf(snapshot.zone, { from: from - 1, to: from - 1 }, unit)[0]?.key ?? 0;
    const app = splits.includes('app') ? duck`cells.${name(splitColumn(splits.indexOf('app')))}` : undefined;
    return duck`(cells.total or cells.bucket <= ${last} and ${app ? duck`${app} = ${String(snapshot.app.id)}` : true})`;
  });
}

/** As `sort` says, then by time, then by the first metric from high to low, then by label. Null comes last. */
function orderOf({ sort, unit, splits, metrics }: Shape): Sql[] {
  const asked = sort.map(({ column, descending }) => {
    const split = splits.indexOf(column);
    const key =
      column === unit ? name('bucket') : split < 0 ? name(column) : naturally(name(splitColumn(split)));
    return descending ? duck`${key} desc` : key;
  });
  return [
    ...asked,
    name('bucket'),
    ...metrics.slice(0, 1).map((metric) => duck`coalesce(${name(metric)}, -1) desc`),
    ...splits.map((_, index) => name(splitColumn(index))),
  ];
}

/** Digits count as numbers, so version 4.9 comes before 4.10. */
function naturally(label: Sql): Sql {
  const padded = duck`regexp_replace(${label}, '\d+', '00000000000000000000\0', 'g')`;
  return duck`regexp_replace(${padded}, '0*(\d{20,})', '\1', 'g') collate en`;
}
