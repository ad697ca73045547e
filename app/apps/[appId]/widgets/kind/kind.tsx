'use client';

import type { ReactNode } from 'react';
import { BarsCard } from '@/components/report/bars-card';
import { BreakdownCard } from '@/components/report/cards';
import { ConfigCard } from '@/components/report/config-card';
import { Headlines } from '@/components/report/headlines';
import { Columns, ReportPage } from '@/components/report/report-page';
import { useView } from '@/components/report/view';
import { widgetHeadlines, WIDGETS } from '../specs';
import { KindsCard } from '../widgets';
import { TapMapCard } from './tap-map-card';
import { TimeOnScreenCard } from './time-on-screen-card';

/** The kind is the page's filter rather than part of its path, since any text can be a kind. */
export function Kind(): ReactNode {
  const { filters, unit } = useView();
  const [kind, another] = filters.find(({ dimension }) => dimension === 'kind')?.anyOf ?? [];
  if (!kind || another !== undefined) {
    return (
      <ReportPage title="Choose a widget">
        <KindsCard />
      </ReportPage>
    );
  }
  return (
    <ReportPage title={<bdi>{kind}</bdi>}>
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
