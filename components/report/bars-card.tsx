import type { ReactNode } from 'react';
import { Bars } from '../charts/bars';
import { ReportCard, type Titled } from './cards';
import type { Ask } from './plan';
import { Trend } from './trend';
import { useReport } from './use-report';
import { useView } from './view';

/** Counts over time, side by side. */
export function BarsCard({ ask, noun, ...card }: Titled & { ask: Ask; noun: string }): ReactNode {
  const asked = useReport({ ...ask, by: [useView().unit] });
  return (
    <ReportCard {...card} asked={asked}>
      {(answer) => <Trend answer={answer} noun={noun} Chart={Bars} />}
    </ReportCard>
  );
}
