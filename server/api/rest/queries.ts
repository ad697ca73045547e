// Describes the query strings that `analytics/reports` reads, from the same tables and limits.
import * as z from 'zod';
import { DIMENSION_NAMES, DIMENSIONS, TIME_UNITS } from '@/server/analytics/reports/dimensions';
import { METRIC_NAMES } from '@/server/analytics/reports/metrics';
import { DEFAULT_LIMIT, MAX_LIMIT } from '@/server/analytics/reports/report-query';
import { EVENT_TYPES } from '@/server/model/event';
import { COMPARISONS, PERIOD_NAMES } from '@/server/platform/time/periods';
import { EVENT_FORMATS } from './downloads';
import { shapeOf } from './shape-of';

export const range = {
  period: z.enum(PERIOD_NAMES).optional().describe('A named range, instead of from and to.'),
  from: z.iso.date().optional().describe("The first day, in the app's time zone."),
  to: z.iso.date().optional().describe('The last day.'),
};

export const filters = {
  debug: z.boolean().optional().describe('Shows debug devices, and no others.'),
  ...shapeOf(DIMENSION_NAMES, (name) =>
    z.array(z.string()).optional().describe(`Filter, any of. ${DIMENSIONS[name].description}`),
  ),
};

export const reportQuery = z.object({
  metrics: z.array(z.enum(METRIC_NAMES)).min(1).describe('Repeated or joined by commas, as are by and sort.'),
  by: z
    .array(z.union([z.enum([...TIME_UNITS, ...DIMENSION_NAMES]), z.string().regex(/^(config|trait)\..+/)]))
    .optional()
    .describe('At most one time unit, and any dimensions.'),
  ...range,
  compare: z
    .enum(COMPARISONS)
    .optional()
    .describe('Adds the same report on as many days just before, a month before, or 52 weeks before.'),
  sort: z.array(z.string()).optional().describe('Names from metrics and by. A leading - means descending.'),
  limit: z
    .int()
    .min(1)
    .max(MAX_LIMIT)
    .optional()
    .describe(`By default ${DEFAULT_LIMIT} rows, or all as CSV.`),
  offset: z.int().min(0).optional().describe('The meta.nextOffset of the page before.'),
  format: z.enum(['json', 'csv']).default('json'),
  source: z
    .enum(['auto', 'raw'])
    .default('auto')
    .describe('raw counts from raw events: slower, and the same.'),
  ...filters,
});

export const teamReportQuery = reportQuery.extend({
  by: z
    .array(z.union([z.literal('app'), reportQuery.shape.by.unwrap().element]))
    .optional()
    .describe("At most one time unit, and any dimensions. app is an app's id."),
  app: z.array(z.string()).optional().describe("Filter, any of. An app's id."),
});

export const fileQuery = z.object({
  format: z.enum(EVENT_FORMATS).default('ndjson'),
  end: z
    .boolean()
    .optional()
    .describe(
      'Adds a last line whose type is end and whose value is the number of events. A cut file lacks it. Parquet has its footer instead.',
    ),
});

export const exportQuery = fileQuery.extend({
  after: z
    .string()
    .optional()
    .describe(
      'start, or the header Tessera-Cursor of an earlier export. Gives the events stored since then, whatever their time.',
    ),
  type: z.array(z.enum(EVENT_TYPES)).optional().describe('Filter, any of.'),
  deviceId: z.array(z.string()).optional().describe('Filter, any of.'),
  userId: z.array(z.string()).optional().describe("Filter, any of. The device's user on the event's day."),
  ...range,
  ...filters,
});
