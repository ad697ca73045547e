import { DEVICE_LABELS, isDeviceLabel } from '@/server/model/event';
import { isTrait } from '@/server/model/labels/filter';
import { cleanText } from '@/server/model/labels/text';
import { invalid } from '@/server/platform/refusal';
import type { Day } from '@/server/platform/time/days';
import type { Span } from '@/server/platform/time/periods';
import type { Zone } from '@/server/platform/time/zone';
import { MAX_WINDOW_HOURS } from '@/server/storage/derive/credits';
import { type DimensionName, dimensionNamed } from '../reports/dimensions';
import { CREDIT_HOURS } from '../reports/metrics';
import {
  readingField,
  readReportRange,
  readSelection,
  readSingle,
  readWholeNumber,
  type Selection,
} from '../reports/selection';
import { DEFAULT_DAYS, LIFT_DAYS, MAX_DAYS } from './follow-up';
import { DEFAULT_STEPS, readSteps, type Step } from './funnel-steps';

/** With the parameters that each takes besides the common ones. Those with `by` also take filters. */
const OWN_PARAMETERS = {
  retention: ['by'],
  lift: ['by', 'goal', 'days'],
  experiment: ['by', 'goal'],
  goals: ['by', 'goal', 'window'],
  funnel: ['by', 'steps', 'days'],
  impact: ['by', 'experiment', 'control', 'goal', 'days'],
  alerts: [],
  pushes: [],
};
const COMMON = ['period', 'from', 'to', 'kind', 'debug', 'format'];

export type InsightName = keyof typeof OWN_PARAMETERS;

export const INSIGHT_NAMES = Object.keys(OWN_PARAMETERS) as InsightName[];

/** Its filters and `by` are device labels and traits. A funnel also takes its first step's `name`. */
export interface InsightQuery extends Selection {
  by: DimensionName | undefined;
  kind: string | undefined;
  goal: string | undefined;
  windowHours: number;
  /** For how long each user is followed. */
  days: number;
  steps: Step[];
  experiment: string | undefined;
  control: string | undefined;
  /** For an experiment that has a record. Its instants narrow the range, and other variants are ignored. */
  design?: Span & { arms: string[]; weights: number[] };
}

export interface ExperimentRecord {
  name: string;
  kind: string | null;
  arms: string[];
  weights: number[] | null;
  days: number | null;
  goal: string | null;
  startedAt: string;
  stoppedAt: string | null;
}

/** The record fixes the question, so `params` can only choose whom it is asked of. */
export function queryOfExperiment(
  record: ExperimentRecord,
  zone: Zone,
  params: URLSearchParams,
): InsightQuery {
  const { name, arms, startedAt, stoppedAt } = record;
  const [start, end] = [Date.parse(startedAt), stoppedAt ? Date.parse(stoppedAt) : Infinity];
  return {
    ...readQuery(['by', 'debug'], params, zone.today()),
    from: zone.dayOf(start),
    to: zone.dayOf(Math.max(start, Math.min(end, Date.now()))),
    kind: record.kind ?? undefined,
    goal: record.goal ?? undefined,
    days: record.days ?? DEFAULT_DAYS.other,
    experiment: name,
    control: arms[0],
    design: { start, end, arms, weights: record.weights ?? arms.map(() => 1) },
  };
}

export function readInsightQuery(name: InsightName, params: URLSearchParams, today: Day): InsightQuery {
  const query = readQuery([...COMMON, ...OWN_PARAMETERS[name]], params, today);
  if (name === 'experiment' && !query.kind)
    throw invalid('kind', 'kind: name the widget kind whose variants to compare');
  if (name === 'impact' && !query.experiment)
    throw invalid('experiment', 'experiment: give the name that its exposure events carry');
  if (name === 'lift' && !LIFT_DAYS.some((days) => days === query.days))
    throw invalid('days', `days: must be one of ${LIFT_DAYS.join(', ')}`);
  return query;
}

function readQuery(known: string[], params: URLSearchParams, today: Day): InsightQuery {
  const isFunnel = known.includes('steps');
  const segments = known.includes('by') ? [...DEVICE_LABELS, 'trait.KEY', ...(isFunnel ? ['name'] : [])] : [];
  const segmentNamed = (field: string, text: string): DimensionName | undefined => {
    const dimension = readingField(field, () => dimensionNamed(text));
    const isTaken =
      dimension && (isDeviceLabel(dimension) || isTrait(dimension) || (isFunnel && dimension === 'name'));
    return isTaken && segments.length > 0 ? dimension : undefined;
  };
  for (const given of params.keys())
    if (!known.includes(given) && !segmentNamed(given, given))
      throw invalid(given, `${given}: is no parameter here; use ${[...known, ...segments].join(', ')}`);

  const split = readSingle(params, 'by');
  const by = split === undefined || split.includes(',') ? undefined : segmentNamed('by', split);
  if (split !== undefined && !by) throw invalid('by', `by: takes one of ${segments.join(', ')}`);
  const windowHours = Number(readSingle(params, 'window')?.replace(/h$/i, '') ?? CREDIT_HOURS);
  if (!Number.isInteger(windowHours) || windowHours < 1 || windowHours > MAX_WINDOW_HOURS)
    throw invalid('window', `window: must be a whole number of hours from 1 to ${MAX_WINDOW_HOURS}`);
  const label = (field: string): string | undefined =>
    readingField(field, () => cleanText(readSingle(params, field) ?? ''));
  return {
    ...readSelection(params, readReportRange(params, today), known),
    by,
    kind: label('kind'),
    goal: label('goal'),
    windowHours,
    days: readWholeNumber(params, 'days', 1, MAX_DAYS) ?? DEFAULT_DAYS[isFunnel ? 'funnel' : 'other'],
    steps: readingField('steps', () =>
      readSteps(params.has('steps') ? params.getAll('steps') : [DEFAULT_STEPS]),
    ),
    experiment: label('experiment'),
    control: label('control'),
  };
}
