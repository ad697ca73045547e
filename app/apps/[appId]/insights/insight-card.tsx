import type { ReactNode } from 'react';
import { api } from '@/components/api';
import { Obstructed } from '@/components/report/answered';
import { CardTools, type Term } from '@/components/report/card-tools';
import type { Titled } from '@/components/report/cards';
import { ROWS_A_CARD } from '@/components/report/plan';
import { useReport } from '@/components/report/use-report';
import { changeView, useView } from '@/components/report/view';
import { useApp } from '@/components/shell/app-context';
import { Button } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { Loaded } from '@/components/ui/loaded';
import { Blank } from '@/components/ui/notice';
import { Select } from '@/components/ui/select';
import type { InsightName } from '@/server/analytics/insights/insight-query';
import type { Insight } from '@/server/analytics/run-insight';
import { kindIn, type Studied } from './use-insight';

interface InsightCardProps<Name extends InsightName> extends Titled {
  studied: Studied<Name>;
  terms: Term[];
  children: (insight: Insight<Name>) => ReactNode;
}

export function InsightCard<Name extends InsightName>({
  studied: { name, query, obstacle, result },
  terms,
  aside,
  children,
  ...card
}: InsightCardProps<Name>): ReactNode {
  const { appId } = useApp();
  const source = {
    path: `/insights/${name}?${query}`,
    csv: () => api.insights.csv.query({ appId, name, query }),
  };
  const tools = (
    <>
      {aside}
      <CardTools title={card.title} terms={terms} sources={obstacle ? [] : [source]} />
    </>
  );
  return (
    <Card {...card} aside={tools}>
      <div className="grid min-h-56 grid-cols-1">
        {obstacle ? <Obstructed obstacle={obstacle} /> : <Loaded query={result}>{children}</Loaded>}
      </div>
    </Card>
  );
}

export function KindSelect(): ReactNode {
  const kind = kindIn(useView());
  const { data } = useReport({
    metrics: ['installedDevices', 'taps'],
    by: ['kind'],
    limit: ROWS_A_CARD,
    unfiltered: true,
  }).result;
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
export function TooLittle({ text }: { text: string }): ReactNode {
  const { period } = useView();
  return (
    <Blank title="Too little data" text={text}>
      {period !== '365d' && (
        <Button small onClick={() => changeView({ period: '365d', from: undefined, to: undefined })}>
          Look back a year
        </Button>
      )}
    </Blank>
  );
}
