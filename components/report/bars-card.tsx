import type { ReactNode } from 'react';
import { ColumnChart } from '../charts/lazy';
import { ReportCard, type TitledCardProps } from './cards';
import type { ReportSpec } from './plan';
import { Trend } from './trend';
import { useReport } from './use-report';
import { useView } from './view';

/** Counts over time, side by side. */
export function BarsCard({
  spec,
  noun,
  ...card
}: TitledCardProps & { spec: ReportSpec; noun: string }): ReactNode {
  const report = useReport({ ...spec, by: [useView().unit] });
  return (
    <ReportCard {...card} report={report}>
      {(data) => <Trend data={data} noun={noun} Chart={ColumnChart} />}
    </ReportCard>
  );
}
