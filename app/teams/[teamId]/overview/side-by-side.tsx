import Link from 'next/link';
import type { ReactNode } from 'react';
import { colorsFor, SERIES_COLORS } from '@/components/charts/colors';
import { ReportCard } from '@/components/report/cards';
import { type Headline, titleOf } from '@/components/report/headlines';
import { type ReportSpec, withAbleMetrics } from '@/components/report/plan';
import { EVERY_ROW, everyRow, groupingColumn, metricColumn } from '@/components/report/report-table';
import { useSource } from '@/components/report/source';
import { SplitTrend } from '@/components/report/split-trend';
import { type Reports, useReports } from '@/components/report/use-report';
import { useChoice, useView, useViewQuery } from '@/components/report/view';
import { DataTable } from '@/components/ui/data-table';
import { Select } from '@/components/ui/select';
import type { Cell, Table } from '@/components/ui/table';
import { metricOf } from '@/server/analytics/reports/metrics';
import { required } from '@/server/platform/required';

const INSTALLS: ReportSpec = {
  metrics: ['installedDevices', 'adoptionRate'],
  by: ['app'],
  only: { surface: ['widget'] },
};
const USE: ReportSpec = {
  metrics: ['taps', 'opens', 'tapShare', 'activitiesStarted', 'activityTapRate'],
  by: ['app'],
};

export function AppsTable({ headlines }: { headlines: Headline[] }): ReactNode {
  const [source, view, viewQuery] = [useSource(), useView(), useViewQuery()];
  const report = useReports([INSTALLS, withAbleMetrics(USE, view)]);
  // An app with no row has only zeros, and a rate of nothing.
  const rowOf = (app: string, reports: Reports): Record<string, Cell> => {
    const cells = reports.flatMap((data) => {
      const row = data?.rows.find((each) => each.app === app);
      return (data?.spec.metrics ?? []).map((metric): [string, Cell] => [
        metric,
        row ? row[metric] : metricOf(metric).unit === 'rate' ? null : 0,
      ]);
    });
    return { app, ...Object.fromEntries(cells) };
  };
  const appColumn = groupingColumn('app', source);
  const render = (id: Cell): ReactNode => (
    <Link className="link" href={`/apps/${id}${viewQuery()}`}>
      <bdi>{appColumn.text(id)}</bdi>
    </Link>
  );
  const columns = [...INSTALLS.metrics, ...USE.metrics].map((name) => ({
    ...metricColumn(name),
    title: headlines.find(({ metric }) => metric === name)?.title ?? metricOf(name).title,
  }));
  const table = (reports: Reports): Table => ({
    columns: [{ ...appColumn, render }, ...columns],
    rows: [...(source.appNames?.keys() ?? [])].map((app) => rowOf(app, reports)),
  });
  return (
    <ReportCard title="Apps" report={report} table={table} height="min-h-24">
      {(reports) => <DataTable title="Apps" table={table(reports)} />}
    </ReportCard>
  );
}

export function AppsChart({ headlines }: { headlines: Headline[] }): ReactNode {
  const [metric = 'taps', choose] = useChoice('side', [
    'taps' as const,
    ...headlines.map((headline) => headline.metric),
  ]);
  const spec = { ...headlines.find((headline) => headline.metric === metric)?.spec, metrics: [metric] };
  const report = useReports([spec, { ...spec, by: [...(spec.by ?? []), 'app'], limit: EVERY_ROW }]);
  const source = useSource();
  const colors = colorsFor([...(source.appNames?.keys() ?? [])].slice(0, SERIES_COLORS.length));
  const chooser = (
    <Select
      label="Metric"
      options={headlines.map((headline) => [headline.metric, titleOf(headline)])}
      value={metric}
      onChoose={(name) => choose(name as typeof metric)}
    />
  );
  return (
    <ReportCard
      title="Side by side"
      report={report}
      table={([, split]) => everyRow(required(split, 'the apps'), source)}
      aside={chooser}
      height="h-72"
    >
      {([whole, split]) =>
        whole &&
        split && (
          <SplitTrend metric={split.spec.metrics[0] ?? metric} whole={whole} split={split} colors={colors} />
        )
      }
    </ReportCard>
  );
}
