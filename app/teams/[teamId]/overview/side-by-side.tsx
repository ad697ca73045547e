import Link from 'next/link';
import type { ReactNode } from 'react';
import { ReportCard } from '@/components/report/cards';
import { type Headline, titleOf } from '@/components/report/headlines';
import { type ReportSpec, withAbleMetrics } from '@/components/report/plan';
import { EVERY_ROW, groupingColumn, metricColumn } from '@/components/report/report-table';
import { useSource } from '@/components/report/source';
import { SplitTrend } from '@/components/report/split-trend';
import { useReport } from '@/components/report/use-report';
import { useChoice, useView, useViewQuery } from '@/components/report/view';
import { DataTable } from '@/components/ui/data-table';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Select } from '@/components/ui/select';
import type { Cell } from '@/components/ui/table';
import { metricOf } from '@/server/analytics/reports/metrics';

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
  const reports = [useReport(INSTALLS), useReport(withAbleMetrics(USE, view))] as const;
  // An app with no row has only zeros, and a rate of nothing.
  const rows = [...(source.appNames?.keys() ?? [])].map((app) => {
    const cells = reports.flatMap(({ result: { data } }) => {
      const row = data?.rows.find((each) => each.app === app);
      return (data?.spec.metrics ?? []).map((metric): [string, Cell] => [
        metric,
        row ? row[metric] : metricOf(metric).unit === 'rate' ? null : 0,
      ]);
    });
    return { app, ...Object.fromEntries(cells) };
  });
  const appColumn = groupingColumn('app', source);
  const render = (id: Cell): ReactNode => (
    <Link className="link" href={`/apps/${id}${viewQuery()}`}>
      <bdi>{appColumn.text(id)}</bdi>
    </Link>
  );
  const columns = [...INSTALLS.metrics, ...USE.metrics].map(metricColumn).map((column) => ({
    ...column,
    title: headlines.find(({ metric }) => metric === column.name)?.title ?? column.title,
  }));
  const [installs, use] = reports;
  const [first, second] =
    installs.conflict || installs.result.data?.rows.length === 0 ? [use, installs] : [installs, use];
  return (
    <ReportCard title="Apps" report={first} also={[second]} height="min-h-24">
      {() => <DataTable title="Apps" table={{ columns: [{ ...appColumn, render }, ...columns], rows }} />}
    </ReportCard>
  );
}

export function AppsChart({ headlines }: { headlines: Headline[] }): ReactNode {
  const [metric = 'taps', choose] = useChoice('side', [
    'taps' as const,
    ...headlines.map((headline) => headline.metric),
  ]);
  const spec = { ...headlines.find((headline) => headline.metric === metric)?.spec, metrics: [metric] };
  const whole = useReport(spec).result;
  const split = useReport({ ...spec, by: [...(spec.by ?? []), 'app'], limit: EVERY_ROW });
  const chooser = (
    <Select
      label="Metric"
      options={headlines.map((headline) => [headline.metric, titleOf(headline)])}
      value={metric}
      onChoose={(name) => choose(name as typeof metric)}
    />
  );
  return (
    <ReportCard title="Side by side" report={split} aside={chooser} height="h-72">
      {(data) => (
        <QueryBoundary query={whole}>
          {(all) => <SplitTrend metric={data.spec.metrics[0] ?? metric} whole={all} split={data} />}
        </QueryBoundary>
      )}
    </ReportCard>
  );
}
