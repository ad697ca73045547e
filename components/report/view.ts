// What a page looks at lives in its address, so it can be shared and survives Back.
import { usePathname, useSearchParams } from 'next/navigation';
import type { DimensionName, TimeUnit } from '@/server/analytics/reports/dimensions';
import type { Filter } from '@/server/analytics/reports/selection';
import type { Label } from '@/server/analytics/rollups/cells';
import { parseDay } from '@/server/platform/time/days';
import {
  type Comparison,
  COMPARISONS,
  DEFAULT_PERIOD,
  type Period,
  PERIOD_NAMES,
  PERIODS,
  type Range,
  rangeToCompare,
} from '@/server/platform/time/periods';
import { useApp } from '../shell/app-context';
import { isDimension } from './labels';
import { type ReportSource, useSource } from './source';

export interface View {
  /** Undefined for a custom range. */
  period: Period | undefined;
  range: Range;
  comparison: Comparison;
  /** The range that is compared with, if any. */
  before: Range | undefined;
  unit: TimeUnit;
  filters: Filter[];
  debug: boolean;
}

const MAX_DAYS_BY_HOUR = 2;
const MAX_DAILY_POINTS = 120;
const MAX_WEEKLY_POINTS = 105;

/** Cohorts and lift take more weeks than the usual range has. */
export function defaultPeriodAt(path: string): Period {
  return /\/insights(\/|$)/.test(path) ? '90d' : DEFAULT_PERIOD;
}

export function readView(
  params: URLSearchParams,
  { today, firstHourlyDay }: Pick<ReportSource, 'today' | 'firstHourlyDay'>,
  defaultPeriod = DEFAULT_PERIOD,
): View {
  const [from, to] = [parseDay(params.get('from') ?? ''), parseDay(params.get('to') ?? '')];
  const named = PERIOD_NAMES.find((name) => name === params.get('period')) ?? defaultPeriod;
  const isCustom = from !== undefined && to !== undefined;
  const range = isCustom
    ? { from: Math.min(from, to), to: Math.max(from, to) }
    : PERIODS[named].rangeOn(today);
  const comparison = COMPARISONS.find((name) => name === params.get('compare')) ?? 'previous';
  const days = range.to - range.from + 1;
  const before = rangeToCompare(range, comparison);
  const isHourly = days <= MAX_DAYS_BY_HOUR && (before ?? range).from >= firstHourlyDay;
  return {
    period: isCustom ? undefined : named,
    range,
    comparison,
    before,
    unit: isHourly
      ? 'hour'
      : days <= MAX_DAILY_POINTS
        ? 'day'
        : days <= 7 * MAX_WEEKLY_POINTS
          ? 'week'
          : 'month',
    filters: [...new Set(params.keys())].filter(isDimension).map((dimension) => ({
      dimension,
      anyOf: params.getAll(dimension).map((value) => value || null),
    })),
    debug: params.get('debug') === 'true',
  };
}

export function useView(): View {
  return readView(useSearchParams(), useSource(), defaultPeriodAt(usePathname()));
}

/** Sets parameters of the address. An empty list, or undefined, takes one away. */
export function changeView(changes: Record<string, string | string[] | undefined>): void {
  const params = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(changes)) {
    params.delete(name);
    for (const each of [value ?? []].flat()) params.append(name, each);
  }
  history.pushState(
    null,
    '',
    params.size > 0 ? `?${params.toString().replaceAll('%2C', ',')}` : location.pathname,
  );
}

export function filterBy(dimension: DimensionName, label: Label): void {
  changeView({ [dimension]: label ?? '' });
}

export function dropFilters(dimensions: DimensionName[]): void {
  changeView(Object.fromEntries(dimensions.map((dimension) => [dimension, undefined])));
}

const VIEW_PARAMETERS = ['period', 'from', 'to', 'compare', 'debug'];

/** The query of a link that keeps the range and the filters, with its `?`. */
export function useViewQuery(): (changes?: Record<string, string>) => string {
  const kept = [...useSearchParams()].filter(([name]) => VIEW_PARAMETERS.includes(name) || isDimension(name));
  return (changes = {}) => {
    const params = new URLSearchParams(kept);
    for (const [name, value] of Object.entries(changes)) params.set(name, value);
    return params.size > 0 ? `?${params.toString()}` : '';
  };
}

/** A link to another of the app's reports. */
export function useViewLink(): (path: string, changes?: Record<string, string>) => string {
  const [{ base }, viewQuery] = [useApp(), useViewQuery()];
  return (path, changes) => base + path + viewQuery(changes);
}

/** A choice of one page, such as a tab, kept in the address. The first option is the default. */
export function useChoice<T extends string>(
  name: string,
  options: readonly T[],
): [T | undefined, (choice: T) => void] {
  const given = useSearchParams().get(name);
  return [
    options.find((option) => option === given) ?? options[0],
    (choice) => changeView({ [name]: choice === options[0] ? undefined : choice }),
  ];
}
