import * as z from 'zod';
import { DIMENSION_NAMES, DIMENSIONS, TIME_UNITS } from '@/server/analytics/reports/dimensions';
import { METRIC_NAMES, metricOf } from '@/server/analytics/reports/metrics';
import type { Report } from '@/server/analytics/reports/report';
import type { TeamReport } from '@/server/analytics/reports/report';
import { shapeOf } from './shape-of';

const metrics = shapeOf(METRIC_NAMES, (name) => {
  const { description, dimensions } = metricOf(name);
  return z
    .number()
    .nullish()
    .describe(`${description} Takes ${dimensions.join(', ')}.`);
});

const row = z
  .object({
    ...shapeOf(TIME_UNITS, (unit) => z.string().optional().describe(`The ${unit}, in the app's time zone.`)),
    ...shapeOf(DIMENSION_NAMES, (name) => z.string().nullish().describe(DIMENSIONS[name].description)),
    ...metrics,
  })
  .catchall(z.union([z.string(), z.number(), z.null()]))
  .meta({ id: 'Row', description: 'Holds what by and metrics name. An absent label is null.' });

export const revenueMeta = z.object({
  currency: z.string().nullable().describe('The one that revenue is in.'),
  unconverted: z
    .record(z.string(), z.int())
    .describe('The goals that revenue leaves out, by the currency that has no rate.'),
});

const meta = z.toZod<Report['meta']>()(
  z
    .object({
      from: z.iso.date(),
      to: z.iso.date(),
      timezone: z.string(),
      pendingEvents: z
        .int()
        .describe('Zero only if the report reflects every event acknowledged before it was asked for.'),
      rebuilding: z
        .boolean()
        .describe(
          "Installs and activities are shown as they were until they are recounted, or an earlier release's data is being converted.",
        ),
      source: z.enum(['rollups', 'raw']).describe('raw if that was asked for.'),
      totalRows: z.int(),
      hasMore: z.boolean(),
      nextOffset: z.int().nullable().describe('Pass it as offset for the next page.'),
      ...revenueMeta.partial().shape,
    })
    .meta({ id: 'ReportMeta' }),
);

const rangeReport = z.object({
  rows: z.array(row),
  totals: z
    .object(metrics)
    .meta({ id: 'Totals', description: 'Over the whole range, not summed from rows.' }),
  meta,
});

export const reportSchema: z.ZodType<Report> = rangeReport
  .extend({
    comparison: rangeReport.optional().describe('With compare: the same report on the earlier range.'),
  } satisfies Record<Exclude<keyof Report, keyof typeof rangeReport.shape>, z.ZodType>)
  .meta({ id: 'Report' });

const teamRangeReport = rangeReport.extend({
  meta: meta
    .extend({ timezone: z.string().nullable().describe('Null unless all the apps have the same.') })
    .meta({ id: 'TeamReportMeta' }),
});

export const teamReportSchema: z.ZodType<TeamReport> = teamRangeReport
  .extend({ comparison: teamRangeReport.optional() })
  .meta({ id: 'TeamReport' });
