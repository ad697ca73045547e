// What a page looks at lives in its address, so it can be shared and survives Back.
import { usePathname, useSearchParams } from 'next/navigation';
import type { DimensionName, TimeUnit } from '@/server/analytics/reports/dimensions';
import type { Filter } from '@/server/analytics/reports/selection';
import type { Label } from '@/server/model/labels/filter';
import { type Day, parseDay } from '@/server/platform/time/days';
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
import { isDimension, spellLabel } from './labels';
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
  /** The parameters of the address that have no effect. */
  ignored: string[];
}

const VIEW_PARAMETERS = ['period', 'from', 'to', 'compare', 'debug'];
/** The choices of single pages. */
const PAGE_PARAMETERS = [
  'metric',
  'key',
  'size',
  'side',
  'goal',
  'window',
  'experiment',
  'metrics',
  'by',
  'chart',
  'steps',
  'days',
  'control',
  'outcome',
];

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
  const word = (name: string): string | undefined => params.get(name)?.trim().toLowerCase();
  const custom = customRange(params, today);
  const named = PERIOD_NAMES.find((name) => name === word('period'));
  const period = named ?? defaultPeriod;
  const range = custom ?? PERIODS[period].rangeOn(today);
  const chosen = COMPARISONS.find((name) => name === word('compare'));
  const comparison = chosen ?? defaultComparison(custom ? undefined : period);
  const days = range.to - range.from + 1;
  const before = rangeToCompare(range, comparison);
  const isRead: Record<string, unknown> = {
    period: !custom && named,
    from: dayIn(params, 'from') !== undefined,
    to: dayIn(params, 'to') !== undefined,
    compare: chosen,
    debug: /^(true|false)$/.test(word('debug') ?? ''),
  };
  const names = [...new Set(params.keys())];
  const isHourly = days <= MAX_DAYS_BY_HOUR && (before ?? range).from >= firstHourlyDay;
  return {
    period: custom ? undefined : period,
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
    filters: names.filter(isDimension).map((dimension) => ({
      dimension,
      anyOf: [...new Set(params.getAll(dimension).map((value) => spellLabel(dimension, value)))],
    })),
    debug: word('debug') === 'true',
    ignored: names.filter((name) =>
      VIEW_PARAMETERS.includes(name)
        ? !isRead[name] || new Set(params.getAll(name)).size > 1
        : !isDimension(name) && !PAGE_PARAMETERS.includes(name) && !name.startsWith('utm_'),
    ),
  };
}

function dayIn(params: URLSearchParams, name: string): Day | undefined {
  const day = parseDay(params.get(name)?.trim() ?? '');
  return day !== undefined && day >= 0 ? day : undefined;
}

/** An end that is not given is filled in as by the API. */
function customRange(params: URLSearchParams, today: Day): Range | undefined {
  const [from, to] = [dayIn(params, 'from'), dayIn(params, 'to')];
  if (from === undefined) return to === undefined ? undefined : PERIODS[DEFAULT_PERIOD].rangeOn(to);
  return { from: Math.min(from, to ?? today), to: Math.max(from, to ?? today) };
}

export function defaultComparison(period: Period | undefined): Comparison {
  return period === 'month' || period === 'last_month' ? 'month' : 'previous';
}

export function useView(): View {
  return readView(useSearchParams(), useSource(), defaultPeriodAt(usePathname()));
}

/** The widget whose page this is. It is in the address as a filter, since any text can be a kind. */
export function useOwnKind(): string | undefined {
  const [path, { filters }] = [usePathname(), useView()];
  const [kind, ...others] = filters.find(({ dimension }) => dimension === 'kind')?.anyOf ?? [];
  return path.endsWith('/widgets/kind') && others.length === 0 ? (kind ?? undefined) : undefined;
}

/** The filters that can be removed without leaving the page. */
export function useRemovableFilters(): Filter[] {
  const [ownKind, { filters }] = [useOwnKind(), useView()];
  return filters.filter(({ dimension }) => ownKind === undefined || dimension !== 'kind');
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

export function dropParameters(names: string[]): void {
  changeView(Object.fromEntries(names.map((name) => [name, undefined])));
}

/** The query of a link that keeps the range and the filters, with its `?`. */
export function useViewQuery(): (changes?: Record<string, string>) => string {
  const names = [...VIEW_PARAMETERS, ...useRemovableFilters().map(({ dimension }) => dimension)];
  const kept = [...useSearchParams()].filter(([name]) => names.includes(name));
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

/** A choice among the app's own labels. The address is obeyed even if the list lacks its value, or has not loaded. */
export function useOpenChoice(
  name: string,
  known: string[],
): [choice: string, choose: (choice: string) => void, options: string[]] {
  const given = useSearchParams().get(name) ?? '';
  return [
    given,
    (choice) => changeView({ [name]: choice || undefined }),
    given === '' || known.includes(given) ? known : [...known, given],
  ];
}
