// The part of a query string that reports and exports share: which days, and which events.
import { type Filter as AnyFilter, isTrait, type Label } from '@/server/model/labels/filter';
import { LabelProblem } from '@/server/model/labels/text';
import { invalid } from '@/server/platform/refusal';
import { type Day, formatDay, parseDay } from '@/server/platform/time/days';
import { PERIOD_NAMES, PERIODS, type Range } from '@/server/platform/time/periods';
import { type DimensionName, DIMENSION_FORMS, dimensionNamed, readFilterValue } from './dimensions';

const MAX_DAYS = 3660;
const DEFAULT_DAYS = 30;
/** Each is a join. */
const MAX_TRAIT_FILTERS = 20;

export type Filter = AnyFilter<DimensionName>;

export interface Selection extends Range {
  filters: Filter[];
  debug: boolean;
}

const OWN_PARAMETERS = ['period', 'from', 'to', 'debug'];

/** Every parameter that is neither one of these nor in `others` must be a filter. A typo is never ignored. */
export function readSelection(params: URLSearchParams, range: Range, others: string[]): Selection {
  const filters = new Map<DimensionName, Label[]>();
  for (const [name, value] of params) {
    if (OWN_PARAMETERS.includes(name) || others.includes(name)) continue;
    readingField(name, () => {
      const dimension = dimensionNamed(name);
      if (!dimension) {
        const known = [...others, ...OWN_PARAMETERS, ...DIMENSION_FORMS];
        throw new LabelProblem(`is no parameter here; use ${known.join(', ')}`);
      }
      filters.set(dimension, [...(filters.get(dimension) ?? []), readFilterValue(dimension, value)]);
      if ([...filters.keys()].filter(isTrait).length > MAX_TRAIT_FILTERS)
        throw new LabelProblem(`is one too many; filter by at most ${MAX_TRAIT_FILTERS} traits`);
    });
  }
  return {
    ...range,
    filters: [...filters].map(([dimension, anyOf]) => ({ dimension, anyOf })),
    debug: readDebug(params),
  };
}

export function readReportRange(params: URLSearchParams, today: Day): Range {
  const period = readPeriod(params, today);
  if (period) return period;
  const to = readDay(params, 'to') ?? today;
  const from = readDay(params, 'from') ?? to - DEFAULT_DAYS + 1;
  if (to - from >= MAX_DAYS)
    throw invalid('from', `from: a range is at most ${MAX_DAYS} days; ask for it in parts`);
  return orderedRange(from, to);
}

/** An export has no `meta` to say what it left out, so an end that is not given is open. */
export function readExportRange(params: URLSearchParams, today: Day): Range {
  const period = readPeriod(params, today);
  if (period) return period;
  const from = readDay(params, 'from') ?? 0;
  // An event may be an hour ahead, and so fall on tomorrow.
  return orderedRange(from, readDay(params, 'to') ?? Math.max(from, today + 1));
}

function readPeriod(params: URLSearchParams, today: Day): Range | undefined {
  const text = readSingle(params, 'period')?.toLowerCase();
  if (text === undefined) return undefined;
  const period = PERIOD_NAMES.find((name) => name === text);
  if (!period)
    throw invalid('period', `period: must be one of ${PERIOD_NAMES.join(', ')}; or give from and to`);
  if (readSingle(params, 'from') ?? readSingle(params, 'to'))
    throw invalid('period', 'period: give either this, or from and to');
  return PERIODS[period].rangeOn(today);
}

function orderedRange(from: Day, to: Day): Range {
  if (from > to) throw invalid('from', `from: ${formatDay(from)} is after to, ${formatDay(to)}`);
  return { from, to };
}

function readDay(params: URLSearchParams, name: string): Day | undefined {
  const text = readSingle(params, name);
  if (text === undefined) return undefined;
  const day = parseDay(text);
  if (day === undefined || day < 0)
    throw invalid(
      name,
      `${name}: must be a date from 1970 on, with its year first and no time, as in 2026-01-31`,
    );
  return day;
}

export function readSingle(params: URLSearchParams, name: string): string | undefined {
  const values = new Set(params.getAll(name).map((value) => value.trim()));
  if (values.size > 1) throw invalid(name, `${name}: is given twice, with different values`);
  return [...values][0] || undefined;
}

/** The first choice is the default. */
export function readChoice<const T extends string>(
  params: URLSearchParams,
  name: string,
  choices: readonly [T, ...T[]],
): T {
  const text = readSingle(params, name)?.toLowerCase() ?? choices[0];
  const choice = choices.find((each) => each === text);
  if (!choice) throw invalid(name, `${name}: must be one of ${choices.join(', ')}`);
  return choice;
}

export function readWholeNumber(
  params: URLSearchParams,
  name: string,
  min: number,
  max: number,
): number | undefined {
  const text = readSingle(params, name);
  if (text === undefined) return undefined;
  const number = Number(text);
  if (!Number.isInteger(number) || number < min || number > max)
    throw invalid(name, `${name}: must be a whole number from ${min} to ${max}`);
  return number;
}

export function readingField<T>(field: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof LabelProblem ? invalid(field, `${field}: ${error.message}`) : error;
  }
}

export function readDebug(params: URLSearchParams): boolean {
  return readChoice(params, 'debug', ['false', 'true']) === 'true';
}
