import { cleanText } from '@/server/model/labels/text';
import { invalid } from '@/server/platform/refusal';
import type { Day } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { readChoice, readingField, readReportRange, readSingle } from '../reports/selection';
import { MAX_WINDOW_HOURS } from '../rollups/goal-credits';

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
    debug: readChoice(params, 'debug', ['false', 'true']) === 'true',
  };
}
