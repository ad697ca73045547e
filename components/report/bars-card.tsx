import type { ReactNode } from 'react';
import { ColumnChart } from '../charts/lazy';
import { type TitledCardProps, TrendCard } from './cards';
import type { ReportSpec } from './plan';
import { useReport } from './use-report';
import { useView } from './view';

/** Counts over time, side by side. */
export function BarsCard({
  spec,
  noun,
  ...card
}: TitledCardProps & { spec: ReportSpec; noun: string }): ReactNode {
  const report = useReport({ ...spec, by: [useView().unit] });
  return <TrendCard {...card} report={report} trend={(data) => ({ data, noun, Chart: ColumnChart })} />;
}
