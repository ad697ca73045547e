'use client';

import type { ReactNode } from 'react';
import { BarsCard } from '@/components/report/bars-card';
import { BreakdownCard } from '@/components/report/cards';
import { ConfigCard } from '@/components/report/config-card';
import { FILTER_NAMES } from '@/components/report/filter-picker';
import { Headlines } from '@/components/report/headlines';
import { Columns, ReportPage } from '@/components/report/report-page';
import { useOwnKind, useView } from '@/components/report/view';
import { widgetHeadlines, WIDGETS } from '../specs';
import { KindsCard } from '../widgets';
import { TapMapCard } from './tap-map-card';
import { TimeOnScreenCard } from './time-on-screen-card';

export function Kind(): ReactNode {
  const [kind, { unit }] = [useOwnKind(), useView()];
  if (kind === undefined) {
    return (
      <ReportPage title="Choose a widget">
        <KindsCard />
      </ReportPage>
    );
  }
  return (
    <ReportPage title={<bdi>{kind}</bdi>} filters={FILTER_NAMES.filter((name) => name !== 'kind')}>
      <Headlines headlines={widgetHeadlines(unit)} />
      <TapMapCard kind={kind} />
      <Columns>
        <BreakdownCard
          title="Families"
          spec={{ metrics: ['installedDevices', 'taps'], by: ['family'], only: WIDGETS }}
        />
        <ConfigCard spec={{ metrics: ['installedDevices', 'taps'], only: WIDGETS }} />
        <BreakdownCard
          title="Buttons and toggles"
          lead="App Intents that ran without opening the app."
          spec={{ metrics: ['actions', 'failedActions'], by: ['name'], only: WIDGETS }}
        />
        <BarsCard
          title="Refreshes"
          lead="Timelines that the system asked for. They are not views."
          noun="Refreshes"
          spec={{ metrics: ['refreshes'], only: WIDGETS }}
        />
      </Columns>
      <TimeOnScreenCard />
    </ReportPage>
  );
}
