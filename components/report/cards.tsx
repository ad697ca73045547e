import type { ReactNode } from 'react';
import type { Label } from '@/server/analytics/rollups/cells';
import { Card, type CardProps } from '../ui/card';
import { Breakdown } from './breakdown';
import { ReportTools } from './card-tools';
import { type ReportSpec, ROWS_PER_CARD, withAbleMetrics } from './plan';
import { ReportBoundary } from './report-boundary';
import { type ReportData, type ReportQuery, useReport } from './use-report';
import { useView } from './view';

export interface TitledCardProps extends Omit<CardProps, 'title' | 'children'> {
  title: string;
}

interface ReportCardProps extends TitledCardProps {
  report: ReportQuery;
  /** Other reports that the card draws on. */
  also?: ReportQuery[];
  height?: string;
  children: (data: ReportData) => ReactNode;
}

export function ReportCard({
  report,
  also = [],
  height,
  aside,
  children,
  ...card
}: ReportCardProps): ReactNode {
  const tools = (
    <>
      {aside}
      <ReportTools title={card.title} reports={[report, ...also]} />
    </>
  );
  return (
    <Card {...card} aside={tools}>
      <ReportBoundary report={report} height={height}>
        {children}
      </ReportBoundary>
    </Card>
  );
}

export function BreakdownCard({
  spec,
  beside,
  ...card
}: TitledCardProps & { spec: ReportSpec; height?: string; beside?: (label: Label) => ReactNode }): ReactNode {
  const report = useReport(withAbleMetrics({ limit: ROWS_PER_CARD, ...spec }, useView()));
  return (
    <ReportCard {...card} report={report}>
      {(data) => <Breakdown data={data} columns={spec.metrics} beside={beside} />}
    </ReportCard>
  );
}
