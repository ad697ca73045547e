import { cleanText } from '@/server/model/labels/text';
import { invalid } from '@/server/platform/refusal';
import type { Day } from '@/server/platform/time/days';
import type { Range, Span } from '@/server/platform/time/periods';
import type { Zone } from '@/server/platform/time/zone';
import { MAX_WINDOW_HOURS } from '@/server/storage/derive/credits';
import { readDebug, readingField, readReportRange, readSingle } from '../reports/selection';

/** With the parameters that each takes besides the common ones. */
const OWN_PARAMETERS = {
  retention: [],
  lift: [],
  experiment: ['goal'],
  goals: ['goal', 'window'],
  alerts: [],
  pushes: [],
};
const COMMON = ['period', 'from', 'to', 'kind', 'debug', 'format'];

export type InsightName = keyof typeof OWN_PARAMETERS;

export const INSIGHT_NAMES = Object.keys(OWN_PARAMETERS) as InsightName[];
export const DEFAULT_WINDOW_HOURS = 24;

export interface InsightQuery extends Range {
  kind: string | undefined;
  goal: string | undefined;
  windowHours: number;
  debug: boolean;
  /** For an experiment that has a record. Its instants narrow the range, and other variants are ignored. */
  design?: Span & { arms: string[] };
}

export interface ExperimentRecord {
  kind: string;
  arms: string[];
  goal: string | null;
  startedAt: string;
  stoppedAt: string | null;
}

export function queryOfExperiment(record: ExperimentRecord, zone: Zone, debug: boolean): InsightQuery {
  const [start, end] = [
    Date.parse(record.startedAt),
    record.stoppedAt ? Date.parse(record.stoppedAt) : Infinity,
  ];
  return {
    from: zone.dayOf(start),
    to: zone.dayOf(Math.max(start, Math.min(end, Date.now()))),
    kind: record.kind,
    goal: record.goal ?? undefined,
    windowHours: DEFAULT_WINDOW_HOURS,
    debug,
    design: { start, end, arms: record.arms },
  };
}

export function readInsightQuery(name: InsightName, params: URLSearchParams, today: Day): InsightQuery {
  const known = [...COMMON, ...OWN_PARAMETERS[name]];
  for (const given of params.keys())
    if (!known.includes(given))
      throw invalid(given, `${given}: is no parameter here; use ${known.join(', ')}`);

  const label = (field: string): string | undefined =>
    readingField(field, () => cleanText(readSingle(params, field) ?? ''));
  const windowHours = Number(readSingle(params, 'window')?.replace(/h$/i, '') ?? DEFAULT_WINDOW_HOURS);
  if (!Number.isInteger(windowHours) || windowHours < 1 || windowHours > MAX_WINDOW_HOURS) {
    throw invalid('window', `window: must be a whole number of hours from 1 to ${MAX_WINDOW_HOURS}`);
  }
  if (name === 'experiment' && !label('kind'))
    throw invalid('kind', 'kind: name the widget kind whose variants to compare');
  return {
    ...readReportRange(params, today),
    kind: label('kind'),
    goal: label('goal'),
    windowHours,
    debug: readDebug(params),
  };
}
