'use client';

import type { ReactNode } from 'react';
import { BreakdownCard } from '@/components/report/cards';
import { Headlines } from '@/components/report/headlines';
import type { ReportSpec } from '@/components/report/plan';
import { Columns, ReportPage } from '@/components/report/report-page';
import { useView } from '@/components/report/view';

export function Actions(): ReactNode {
  const metrics: ReportSpec['metrics'] = ['actions', 'actionDevices', 'failedActions'];
  const spec: ReportSpec = { metrics, by: [useView().unit] };
  return (
    <ReportPage title="Actions">
      <Headlines
        headlines={[
          { metric: 'actions', spec },
          { metric: 'actionDevices', spec },
          { metric: 'failedActions', spec },
        ]}
      />
      <BreakdownCard title="Intents" spec={{ metrics, by: ['name'] }} />
      <Columns>
        <BreakdownCard
          title="Surfaces"
          lead="Buttons and toggles count under their widget or Live Activity."
          spec={{ metrics, by: ['surface'] }}
        />
        <BreakdownCard
          title="Kinds"
          lead="Siri and Shortcuts have no kind."
          spec={{ metrics, by: ['kind'] }}
        />
      </Columns>
    </ReportPage>
  );
}
