import * as z from 'zod';
import { ALERT_TYPES } from '@/server/analytics/alerts/rules';
import { insightCsv } from '@/server/analytics/insight-csv';
import { DEFAULT_WINDOW_HOURS, type InsightName } from '@/server/analytics/insights/insight-query';
import { readChoice } from '@/server/analytics/reports/selection';
import { MAX_WINDOW_HOURS } from '@/server/storage/derive/credits';
import type { Insight } from '@/server/analytics/run-insight';
import { EVENT_TYPES } from '@/server/model/event';
import { attachment, TYPES } from './downloads';
import { range } from './queries';
import type { Route } from './route';

const flood = z.object({
  label: z.string().describe('For `label_flooded`. `config` alone stands for the keys of configurations.'),
  appVersion: z.string().nullable().describe('The version that sends the flood.'),
  eventType: z.enum(EVENT_TYPES).nullable().describe('Null if several types bring it.'),
  from: z.iso.date().describe("The flood's first day."),
  to: z.iso.date().describe('Its last day so far.'),
  deleted: z.boolean().describe('Whether its events have been deleted since.'),
});

const common = z.object({
  ...range,
  kind: z.string().optional().describe('One widget kind.'),
  debug: z.boolean().optional().describe('Looks at debug devices, and no others.'),
  format: z.enum(['json', 'csv']).default('json'),
});
const goal = z.string().optional();

const answer = z.object({
  meta: z.object({ from: z.iso.date(), to: z.iso.date(), timezone: z.string(), pendingEvents: z.int() }),
});
const counts = z.array(z.int());
const label = z.string().nullable();
const interval = z.tuple([z.number(), z.number()]).describe('95%.');
const effect = z.object({
  adders: z.number(),
  controls: z.number(),
  earlierDifference: z
    .number()
    .describe('By how much the adders were ahead before. It has been taken off difference.'),
  difference: z.number(),
  interval,
});
const outcome = z.object({ matched: effect, naive: effect }).nullable().describe('Null with too few adders.');
const pushCounts = z.object({
  accepted: z.int(),
  failed: z.int(),
  superseded: z.int(),
  queued: z.int(),
  tapsAfter: z.int(),
});
const sum = z.object({ goals: z.int(), value: z.number() });

export const experimentResult = answer.extend({
  variants: z.array(
    z.object({ variant: z.string(), exposed: z.int(), converted: z.int(), rate: z.number(), interval }),
  ),
  otherVariants: z
    .array(z.object({ variant: z.string(), devices: z.int() }))
    .describe('Those that devices send for this kind, but that are no arm of the experiment.'),
  winner: label.describe('Holds at 95% only if the range always starts on the same day.'),
  countingBehind: z.boolean().describe('So many events are yet to be counted that no winner is named.'),
  unevenSplit: z.boolean(),
  enoughData: z.boolean(),
  devicesNeeded: z
    .int()
    .nullable()
    .describe('How many more would bring a winner if the rates held. Null with too little data, or no lead.'),
});

function insightRoute<Name extends InsightName>(
  name: Name,
  summary: string,
  query: z.ZodObject,
  response: z.ZodType<NoInfer<Insight<Name>>>,
): Route {
  return {
    operationId: `get${name.replace(/^./, (initial) => initial.toUpperCase())}`,
    method: 'GET',
    path: `/api/v1/apps/:appId/insights/${name}`,
    access: 'app',
    scope: 'reports:read',
    downloads: [TYPES.csv],
    ...{ summary, query, response },
    async handle(call, app) {
      const format = readChoice(call.query, 'format', ['json', 'csv']);
      const insight = await call.services.reports.insight(app, name, call.query);
      return format === 'json'
        ? { json: insight }
        : { headers: attachment(name, 'csv'), body: insightCsv(name, insight) };
    },
  };
}

export const insightRoutes: Route[] = [
  insightRoute(
    'retention',
    'See how long added widgets last',
    common,
    answer.extend({
      cohorts: z.array(
        z.object({ week: z.iso.date(), size: z.int(), kept: counts, removed: counts, silent: counts }),
      ),
    }),
  ),
  insightRoute(
    'lift',
    'Compare activity after a first add with matched devices',
    common,
    answer.extend({
      adders: z.int(),
      leftOut: z
        .object({ hadWidget: z.int(), shortHistory: z.int(), shortFollowUp: z.int(), unmatched: z.int() })
        .describe('The other devices with a first add in the range, by the first reason that applies.'),
      activeDays: outcome,
      returnRate: outcome,
      weeks: z
        .array(z.object({ week: z.int(), adders: z.number(), controls: z.number() }))
        .describe(
          'Mean active days of the matched groups, in weeks -4 to -1 before the add and 1 to 4 after it.',
        ),
    }),
  ),
  insightRoute(
    'experiment',
    "Compare a kind's variants",
    common.extend({ kind: z.string(), goal: goal.describe('Converts on this goal, in place of a tap.') }),
    experimentResult,
  ),
  insightRoute(
    'goals',
    'Credit goals to taps',
    common.extend({
      goal: goal.describe('Only goals of this name.'),
      window: z.int().min(1).max(MAX_WINDOW_HOURS).default(DEFAULT_WINDOW_HOURS).describe('In hours.'),
    }),
    answer.extend({
      rows: z.array(sum.extend({ kind: label, region: label, surface: label })),
      totals: sum,
      all: sum,
      windowHours: z.int(),
    }),
  ),
  insightRoute(
    'alerts',
    'List alerts',
    common,
    answer.extend({
      alerts: z.array(
        z.object({
          id: z.string(),
          day: z.iso.date(),
          type: z.enum(ALERT_TYPES),
          kind: label,
          message: z.string(),
          ...flood.partial().shape,
        }),
      ),
    }),
  ),
  insightRoute(
    'pushes',
    'Count Live Activity pushes',
    common,
    answer.extend({
      days: z.array(pushCounts.extend({ day: z.iso.date() })),
      totals: pushCounts,
      failures: z.array(z.object({ reason: z.string(), pushes: z.int(), remedy: z.string() })),
    }),
  ),
];
