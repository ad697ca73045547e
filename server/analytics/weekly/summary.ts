// What the weekly mail says of an app.
import { and, between, desc, eq } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { alerts } from '@/db/schema/alerts';
import type { App } from '@/server/model/app';
import { formatDay } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { type MetricName, metricOf } from '../reports/metrics';
import type { Report, ReportRunner, Row } from '../reports/report';
import { queryFor } from '../reports/report-query';

const MOVERS = 3;
const MAX_ALERTS = 10;

/** As on the overview. */
const HEADLINES: { metrics: MetricName[]; only?: Record<string, string> }[] = [
  { metrics: ['installedDevices', 'adoptionRate'], only: { surface: 'widget' } },
  { metrics: ['taps', 'opens', 'tapShare', 'activityTapRate'] },
];

const whole = new Intl.NumberFormat('en');
const percent = new Intl.NumberFormat('en', { style: 'percent', maximumFractionDigits: 1 });

const titleOf = (metric: MetricName): string =>
  metric === 'installedDevices' ? 'Devices with a widget' : metricOf(metric).title;

/** Plain text, in paragraphs. */
export async function summarizeWeek(
  { db, reports }: { db: Db; reports: ReportRunner },
  app: App,
  week: Range,
): Promise<string[]> {
  const range = { from: formatDay(week.from), to: formatDay(week.to), compare: 'previous' };
  const ask = (params: Record<string, string>): Promise<Report> =>
    reports.runUnwatched(app, queryFor(app, new URLSearchParams({ ...range, ...params })));

  const headlines: string[] = [];
  for (const { metrics, only } of HEADLINES) {
    const { totals, comparison } = await ask({ metrics: metrics.join(), ...only });
    for (const metric of metrics)
      headlines.push(`${titleOf(metric)}: ${describe(metric, totals[metric], comparison?.totals[metric])}`);
  }
  const movers: string[] = [];
  for (const metric of ['taps', 'installedDevices'] as const)
    movers.push(...moversIn(await ask({ metrics: metric, by: 'kind' }), metric));
  const raised = await db
    .select()
    .from(alerts)
    .where(and(eq(alerts.appId, app.id), between(alerts.day, week.from, week.to + 1)))
    .orderBy(desc(alerts.day), alerts.key);
  const warnings = raised.slice(0, MAX_ALERTS).map(({ day, message }) => `${formatDay(day)}: ${message}`);
  if (raised.length > MAX_ALERTS) warnings.push(`And ${raised.length - MAX_ALERTS} more.`);

  return [section('Headlines', headlines), section('Biggest movers', movers), section('Alerts', warnings)];
}

/** Labels come from devices, so each is kept to its line. */
function section(title: string, lines: string[]): string {
  const items = lines.map((line) => `- ${line.replace(/\s+/g, ' ')}`);
  return [title, ...(items.length > 0 ? items : ['- None'])].join('\n');
}

function moversIn({ rows, comparison }: Report, metric: MetricName): string[] {
  const byKind = (all: Row[] = []): Map<unknown, number> =>
    new Map(all.map((row) => [row.kind, Number(row[metric])]));
  const [now, earlier] = [byKind(rows), byKind(comparison?.rows)];
  return [...new Set([...now.keys(), ...earlier.keys()])]
    .map((kind) => ({ kind, value: now.get(kind) ?? 0, before: earlier.get(kind) ?? 0 }))
    .filter(({ kind, value, before }) => kind !== null && value !== before)
    .sort((a, b) => Math.abs(b.value - b.before) - Math.abs(a.value - a.before))
    .slice(0, MOVERS)
    .map(
      ({ kind, value, before }) =>
        `${metricOf(metric).title} of ${JSON.stringify(kind)}: ${describe(metric, value, before)}`,
    );
}

function describe(
  metric: MetricName,
  value: number | null | undefined,
  before: number | null | undefined,
): string {
  const format = metricOf(metric).unit === 'rate' ? percent : whole;
  if (value == null) return 'none';
  if (before == null) return format.format(value);
  if (value === before) return `${format.format(value)}, no change`;
  const share = format === whole && before > 0 ? ` ${percent.format(Math.abs(value - before) / before)}` : '';
  return `${format.format(value)}, ${value > before ? 'up' : 'down'}${share} from ${format.format(before)}`;
}
