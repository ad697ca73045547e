'use client';

import type { ReactNode } from 'react';
import { BreakdownCard } from '@/components/report/cards';
import { ConfigCard } from '@/components/report/config-card';
import { Headlines } from '@/components/report/headlines';
import { Columns, ReportPage } from '@/components/report/report-page';
import { useReport } from '@/components/report/use-report';
import { useView } from '@/components/report/view';
import { AlertBanner } from './insights/alerts/alert-banner';
import { releasesSpec, breakdownSpec, trendSpecs } from './overview-specs';
import { releasesIn } from './releases';

export function Overview(): ReactNode {
  const { unit } = useView();
  const { installs, taps, activities } = trendSpecs(unit);
  const versions = useReport(releasesSpec(unit)).result;
  return (
    <ReportPage title="Overview" notice={<AlertBanner />}>
      <Headlines
        marks={versions.isPlaceholderData ? [] : releasesIn(versions.data?.rows ?? [], unit)}
        headlines={[
          {
            metric: 'installedDevices',
            spec: installs,
            title: 'Devices with a widget',
            description:
              'Devices whose latest list holds a widget, and that were heard from in the 30 days before. The tables below also count controls.',
          },
          { metric: 'adoptionRate', spec: installs },
          { metric: 'taps', spec: taps },
          { metric: 'activityTapRate', spec: activities },
        ]}
      />
      <Columns>
        <BreakdownCard title="Kinds" spec={breakdownSpec('kind')} />
        <BreakdownCard title="Families" spec={breakdownSpec('family')} />
        <BreakdownCard title="Surfaces" spec={breakdownSpec('surface')} />
        <ConfigCard spec={breakdownSpec('config')} />
        <BreakdownCard title="App versions" spec={breakdownSpec('appVersion')} />
        <BreakdownCard title="Countries" spec={breakdownSpec('country')} />
      </Columns>
    </ReportPage>
  );
}
