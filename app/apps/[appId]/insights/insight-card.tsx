import type { ReactNode } from 'react';
import { CardTools, type Term } from '@/components/report/card-tools';
import type { TitledCardProps } from '@/components/report/cards';
import { ROWS_PER_CARD } from '@/components/report/plan';
import { explainConflict } from '@/components/report/report-boundary';
import { useReport } from '@/components/report/use-report';
import { changeView, useView } from '@/components/report/view';
import { Button } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { EmptyState } from '@/components/ui/notice';
import { StateBoundary } from '@/components/ui/query-boundary';
import { Select } from '@/components/ui/select';
import type { Table } from '@/components/ui/table';
import type { InsightName } from '@/server/analytics/insights/insight-query';
import type { Insight } from '@/server/analytics/run-insight';
import { insightRows } from './insight-rows';
import { type InsightQuery, kindIn } from './use-insight';

interface InsightCardProps<Name extends InsightName> extends TitledCardProps {
  insight: InsightQuery<Name>;
  terms: Term[];
  /** For a card that shows something other than the insight's own rows. */
  table?: (insight: Insight<Name>) => Table;
  children: (insight: Insight<Name>) => ReactNode;
}

export function InsightCard<Name extends InsightName>({
  insight: { name, path, state, answer },
  terms,
  table = (insight) => insightRows(name, insight),
  aside,
  children,
  ...card
}: InsightCardProps<Name>): ReactNode {
  const tools = (
    <>
      {aside}
      <CardTools
        title={card.title}
        terms={terms}
        paths={state.status === 'impossible' ? [] : [path]}
        table={answer && (() => table(answer))}
        days={answer?.meta}
      />
    </>
  );
  return (
    <Card {...card} title={<bdi className="wrap-anywhere">{card.title}</bdi>} aside={tools}>
      <div className="grid min-h-56 grid-cols-1 gap-4">
        <StateBoundary state={state} explain={explainConflict}>
          {children}
        </StateBoundary>
      </div>
    </Card>
  );
}

export function KindSelect(): ReactNode {
  const kind = kindIn(useView());
  const data = useReport({
    metrics: ['installedDevices', 'taps'],
    by: ['kind'],
    limit: ROWS_PER_CARD,
    unfiltered: true,
  }).answer;
  const kinds = new Set([kind ?? [], ...(data?.rows.map((row) => row.kind ?? []) ?? [])].flat().map(String));
  return (
    <Select
      label="Kind"
      options={[['', 'Any kind'], ...[...kinds].sort().map((each) => [each, each] as const)]}
      value={kind ?? ''}
      onChoose={(chosen) => changeView({ kind: chosen || undefined })}
    />
  );
}

/** Stands in for a number that would mislead. */
export function NotEnoughData({ text }: { text: string }): ReactNode {
  const { period } = useView();
  return (
    <EmptyState title="Too little data" text={text}>
      {period !== '365d' && (
        <Button small onClick={() => changeView({ period: '365d', from: undefined, to: undefined })}>
          Look back a year
        </Button>
      )}
    </EmptyState>
  );
}
