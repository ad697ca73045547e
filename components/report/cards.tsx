import type { ReactNode } from 'react';
import type { Label } from '@/server/analytics/rollups/cells';
import { Card, type CardProps } from '../ui/card';
import { Answered } from './answered';
import { Breakdown } from './breakdown';
import { ReportTools } from './card-tools';
import { type Ask, ROWS_A_CARD } from './plan';
import { type Answer, type Asked, useReport } from './use-report';

export interface Titled extends Omit<CardProps, 'title' | 'children'> {
  title: string;
}

interface ReportCardProps extends Titled {
  asked: Asked;
  /** Other reports that the card draws on. */
  also?: Asked[];
  height?: string;
  children: (answer: Answer) => ReactNode;
}

export function ReportCard({
  asked,
  also = [],
  height,
  aside,
  children,
  ...card
}: ReportCardProps): ReactNode {
  const tools = (
    <>
      {aside}
      <ReportTools title={card.title} asked={[asked, ...also]} />
    </>
  );
  return (
    <Card {...card} aside={tools}>
      <Answered asked={asked} height={height}>
        {children}
      </Answered>
    </Card>
  );
}

export function BreakdownCard({
  ask,
  beside,
  ...card
}: Titled & { ask: Ask; height?: string; beside?: (label: Label) => ReactNode }): ReactNode {
  const asked = useReport({ limit: ROWS_A_CARD, ...ask });
  return (
    <ReportCard {...card} asked={asked}>
      {(answer) => <Breakdown answer={answer} beside={beside} />}
    </ReportCard>
  );
}
