import * as z from 'zod';
import { insightCsv } from '@/server/analytics/insight-csv';
import { DEFAULT_DAYS, LIFT_DAYS, MAX_DAYS } from '@/server/analytics/insights/follow-up';
import { DEFAULT_STEPS, STEP_TYPES } from '@/server/analytics/insights/funnel-steps';
import { type InsightName } from '@/server/analytics/insights/insight-query';
import { CREDIT_HOURS } from '@/server/analytics/reports/metrics';
import { readChoice } from '@/server/analytics/reports/selection';
import type { Insight } from '@/server/analytics/run-insight';
import { MAX_WINDOW_HOURS } from '@/server/storage/derive/credits';
import { attachment, TYPES } from './downloads';
import * as schemas from './insight-schemas';
import { filters, range } from './queries';
import type { Route } from './route';

const common = z.object({
  ...range,
  kind: z.string().optional().describe('One widget kind.'),
  debug: filters.debug,
  format: z.enum(['json', 'csv']).default('json'),
});
const segmented = common.extend(schemas.segmentQuery.shape);
const goal = z.string().optional().describe('Only goals of this name.');
const days = z.int().min(1).max(MAX_DAYS);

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
  insightRoute('retention', 'See how long added widgets last', segmented, schemas.retentionResult),
  insightRoute(
    'lift',
    'Compare users after a first add with matched ones',
    segmented.extend({
      goal: goal.describe('Also compares the number and the revenue of these goals.'),
      days: days.default(DEFAULT_DAYS.other).describe(`The follow-up: ${LIFT_DAYS.join(', ')}.`),
    }),
    schemas.liftResult,
  ),
  insightRoute(
    'experiment',
    "Compare a kind's variants",
    segmented.extend({ kind: z.string(), goal: goal.describe('Converts on this goal, in place of a tap.') }),
    schemas.experimentResult,
  ),
  insightRoute(
    'goals',
    'Credit goals to taps',
    segmented.extend({
      goal,
      window: z.int().min(1).max(MAX_WINDOW_HOURS).default(CREDIT_HOURS).describe('In hours.'),
    }),
    schemas.goalsResult,
  ),
  insightRoute(
    'funnel',
    'Follow users through steps',
    segmented.extend({
      steps: z
        .string()
        .default(DEFAULT_STEPS)
        .describe(`Two to eight of ${STEP_TYPES.join(', ')} and goal:NAME, joined by commas.`),
      days: days.default(DEFAULT_DAYS.funnel).describe('The time for all steps, from the first.'),
      name: filters.name.describe(
        "Filter, any of. The first step's name, such as a prompt's placement. by takes it too.",
      ),
    }),
    schemas.funnelResult,
  ),
  insightRoute(
    'impact',
    'Read a randomised test',
    segmented.extend({
      experiment: z.string().describe('The name that its exposures carry.'),
      control: z.string().optional().describe('The arm that the others are compared with.'),
      goal,
      days: days.default(DEFAULT_DAYS.other).describe('The whole days after entry that outcomes cover.'),
    }),
    schemas.impactResult,
  ),
  insightRoute('alerts', 'List alerts', common, schemas.alertsResult),
  insightRoute('pushes', 'Count Live Activity pushes', common, schemas.pushesResult),
];
