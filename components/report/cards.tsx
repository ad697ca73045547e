import type { ReactNode } from 'react';
import type { Label } from '@/server/model/labels/filter';
import { Card, type CardProps } from '../ui/card';
import { Breakdown } from './breakdown';
import { ReportTools, type ReportToolsProps } from './card-tools';
import { CurrencyNotices } from './currency-notices';
import { type ReportSpec, ROWS_PER_CARD, withAbleMetrics } from './plan';
import { ReportBoundary } from './report-boundary';
import { everyRow } from './report-table';
import { Trend, type TrendProps, trendTable } from './trend';
import { type ReportData, type ReportQuery, type Reports, useReport } from './use-report';
import { useView } from './view';

export interface TitledCardProps extends Omit<CardProps, 'title' | 'children'> {
  title: string;
}

interface ReportCardProps<T> extends TitledCardProps, ReportToolsProps<T> {
  height?: string;
  children: (data: T) => ReactNode;
}

export function ReportCard<T extends ReportData | Reports>({
  report,
  table,
  height,
  aside,
  children,
  ...card
}: ReportCardProps<T>): ReactNode {
  const reports: Reports = [report.answer ?? []].flat();
  const [data] = reports;
  const tools = (
    <>
      {aside}
      <ReportTools title={card.title} report={report} table={table} />
    </>
  );
  return (
    <Card {...card} aside={tools}>
      {data && <CurrencyNotices data={data} />}
      <ReportBoundary report={report} height={height}>
        {children}
      </ReportBoundary>
    </Card>
  );
}

/** A chart over time, whose rows are its points. */
export function TrendCard<T extends ReportData | Reports>({
  trend,
  ...card
}: TitledCardProps & { report: ReportQuery<T>; height?: string; trend: (data: T) => TrendProps }): ReactNode {
  return (
    <ReportCard {...card} table={(data) => trendTable(trend(data))}>
      {(data) => <Trend {...trend(data)} />}
    </ReportCard>
  );
}

export function BreakdownCard({
  spec,
  beside,
  ...card
}: TitledCardProps & { spec: ReportSpec; height?: string; beside?: (label: Label) => ReactNode }): ReactNode {
  const report = useReport(withAbleMetrics({ limit: ROWS_PER_CARD, ...spec }, useView()));
  return (
    <ReportCard {...card} report={report} table={everyRow}>
      {(data) => <Breakdown data={data} columns={spec.metrics} beside={beside} />}
    </ReportCard>
  );
}
