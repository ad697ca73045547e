// What the insights take and answer, for the OpenAPI document.
import * as z from 'zod';
import { ALERT_TYPES } from '@/server/analytics/alerts/rules';
import { OUTCOMES } from '@/server/analytics/insights/impact-effects';
import { DEVICE_LABELS, EVENT_TYPES } from '@/server/model/event';
import { filters } from './queries';
import { revenueMeta } from './report-schema';
import { shapeOf } from './shape-of';

export const segmentQuery = z.object({
  by: z.string().optional().describe('One device label, or trait.KEY. Each of those is also a filter.'),
  debug: filters.debug,
  ...shapeOf(DEVICE_LABELS, (name) => filters[name]),
});

const meta = z.object({
  from: z.iso.date(),
  to: z.iso.date(),
  timezone: z.string(),
  pendingEvents: z.int(),
  by: z.string().optional().describe("The field that holds each row's segment."),
});
const answer = z.object({ meta });
const answerWithRevenue = z.object({ meta: meta.extend(revenueMeta.shape) });
const counts = z.array(z.int());
const label = z.string().nullable();
const interval = z.tuple([z.number(), z.number()]).describe('95%.');

/** With `by`, each also has a field of that name. */
const segments = <Shape extends z.ZodRawShape>(shape: Shape): z.ZodArray<z.ZodObject<Shape, z.core.$loose>> =>
  z.array(z.looseObject(shape));

export const retentionResult = answer.extend({
  cohorts: segments({ week: z.iso.date(), size: z.int(), kept: counts, removed: counts, silent: counts }),
});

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
const comparison = {
  adders: z.int(),
  leftOut: z
    .object({ hadWidget: z.int(), shortHistory: z.int(), shortFollowUp: z.int(), unmatched: z.int() })
    .describe('The other users with a first add in the range, by the first reason that applies.'),
  activeDays: outcome,
  returnRate: outcome,
  goals: outcome.describe('Null without goal, or with too few adders.'),
  revenue: outcome.describe('Null without goal, or with too few adders.'),
  weeks: z
    .array(z.object({ week: z.int(), adders: z.number(), controls: z.number() }))
    .describe(
      'Mean active days of the matched groups. Week -1 is the one before the add, and 1 the one after it.',
    ),
};

export const liftResult = answerWithRevenue.extend({
  ...comparison,
  days: z.int(),
  rows: segments(comparison).optional(),
});

const countingBehind = z.boolean().describe('So many events are yet to be counted that no winner is named.');
const verdict = {
  variants: z.array(
    z.object({ variant: z.string(), exposed: z.int(), converted: z.int(), rate: z.number(), interval }),
  ),
  winner: label.describe('Holds at 95% only if the range always starts on the same day.'),
  unevenSplit: z.boolean(),
  enoughData: z.boolean(),
  devicesNeeded: z
    .int()
    .nullable()
    .describe('How many more would bring a winner if the rates held. Null with too little data, or no lead.'),
};

export const experimentResult = answer.extend({
  ...verdict,
  otherVariants: z
    .array(z.object({ variant: z.string(), devices: z.int() }))
    .describe('Those that devices send for this kind, but that are no arm of the experiment.'),
  countingBehind,
  rows: segments(verdict).optional(),
});

const sum = z.object({
  goals: z.int(),
  value: z.number().describe('As sent, whatever the currency.'),
  revenue: z.number().describe('In the reporting currency.'),
});

export const goalsResult = answerWithRevenue.extend({
  rows: segments({ ...sum.shape, kind: label, region: label, surface: label }),
  surfaces: segments({ ...sum.shape, surface: label }),
  totals: sum,
  all: sum,
  windowHours: z.int(),
});

export const funnelResult = answer.extend({
  rows: segments({
    steps: z.array(
      z.object({
        step: z.string(),
        users: z.int(),
        medianSeconds: z.int().nullable().describe('Since the step before.'),
      }),
    ),
  }),
  days: z.int(),
});

export const impactResult = answerWithRevenue.extend({
  rows: segments({
    arms: z.array(
      z.object({
        variant: z.string(),
        users: z.int(),
        ...shapeOf(OUTCOMES, () => z.number().describe('The mean for each user.')),
      }),
    ),
    effects: z.array(
      z.object({
        variant: z.string(),
        outcome: z.enum(OUTCOMES),
        difference: z.number(),
        interval: interval.nullable(),
        perAdder: z
          .number()
          .nullable()
          .describe('What a widget does for those who add it because they were asked.'),
        perAdderInterval: interval.nullable(),
        sequentialInterval: interval
          .nullish()
          .describe('For a recorded test. It holds however often it is looked at.'),
      }),
    ),
    winner: label.optional().describe('For a recorded test.'),
  }),
  control: label,
  days: z.int(),
  mixed: z.int().describe('Users who were later seen in another arm. They keep their first.'),
  tooRecent: z.int().describe('Users who are left out until all their days have passed.'),
  entered: z
    .array(z.object({ variant: z.string(), users: z.int() }))
    .describe('With those who are too recent.'),
  unevenSplit: z.boolean().describe("The arms' sizes do not fit a recorded test's weights."),
  segmentsChosenAfterwards: z
    .boolean()
    .describe('It is split or filtered. Among many segments, some differ by chance.'),
  countingBehind,
});

const flood = z.object({
  label: z.string().describe('For `label_flooded`. `config` or `trait` alone stands for their keys.'),
  appVersion: z.string().nullable().describe('The version that sends the flood.'),
  eventType: z.enum(EVENT_TYPES).nullable().describe('Null if several types bring it.'),
  from: z.iso.date().describe("The flood's first day."),
  to: z.iso.date().describe('Its last day so far.'),
  deleted: z.boolean().describe('Whether its events have been deleted since.'),
});

export const alertsResult = answer.extend({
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
});

const pushCounts = z.object({
  accepted: z.int(),
  failed: z.int(),
  superseded: z.int(),
  queued: z.int(),
  tapsAfter: z.int(),
});

export const pushesResult = answer.extend({
  days: z.array(pushCounts.extend({ day: z.iso.date() })),
  totals: pushCounts,
  failures: z.array(z.object({ reason: z.string(), pushes: z.int(), remedy: z.string() })),
});
