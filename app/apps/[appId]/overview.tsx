'use client';

import type { ReactNode } from 'react';
import { BreakdownCard } from '@/components/report/cards';
import { ConfigCard } from '@/components/report/config-card';
import { Headlines } from '@/components/report/headlines';
import { Columns, ReportPage } from '@/components/report/report-page';
import { useReport } from '@/components/report/use-report';
import { useView } from '@/components/report/view';
import { useApp } from '@/components/shell/app-context';
import { ButtonLink } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { AlertBanner } from './insights/alerts/alert-banner';
import { breakdownSpec, DESTINATIONS, overviewHeadlines, releasesSpec } from './overview-specs';
import { releasesIn } from './releases';

export function Overview(): ReactNode {
  const { unit } = useView();
  // Within a day, the first hour of a version says only who woke up first.
  const versions = useReport(releasesSpec(unit), unit !== 'hour').answer;
  return (
    <ReportPage title="Overview" notice={<AlertBanner />}>
      <Headlines marks={releasesIn(versions?.rows ?? [], unit)} headlines={overviewHeadlines(unit)} />
      <Columns>
        <BreakdownCard title="Kinds" spec={breakdownSpec('kind')} />
        <BreakdownCard title="Families" spec={breakdownSpec('family')} />
        <BreakdownCard title="Surfaces" spec={breakdownSpec('surface')} />
        <BreakdownCard title="Platforms" spec={breakdownSpec('platform')} />
        <ConfigCard spec={breakdownSpec('config')} />
        <BreakdownCard title="OS versions" spec={breakdownSpec('osVersion')} />
        <BreakdownCard title="App versions" spec={breakdownSpec('appVersion')} />
        <BreakdownCard title="Countries" spec={breakdownSpec('country')} />
      </Columns>
      <Destinations />
    </ReportPage>
  );
}

function Destinations(): ReactNode {
  const { app, base, canEdit } = useApp();
  if (app.recordDestinations)
    return <BreakdownCard title="Destinations" lead="The deep links that taps opened." spec={DESTINATIONS} />;
  const settings = (
    <ButtonLink small href={`${base}/settings`}>
      Turn on
    </ButtonLink>
  );
  return (
    canEdit && (
      <Card
        title="Destinations"
        lead="See which deep links are opened. It is off, since a path can be personal."
        aside={settings}
      />
    )
  );
}
