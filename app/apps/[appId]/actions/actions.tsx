'use client';

import type { ReactNode } from 'react';
import { BreakdownCard } from '@/components/report/cards';
import { Headlines } from '@/components/report/headlines';
import type { Ask } from '@/components/report/plan';
import { Columns, ReportPage } from '@/components/report/report-page';
import { useView } from '@/components/report/view';

export function Actions(): ReactNode {
  const metrics: Ask['metrics'] = ['actions', 'actionDevices', 'failedActions'];
  const ask: Ask = { metrics, by: [useView().unit] };
  return (
    <ReportPage title="Actions">
      <Headlines
        headlines={[
          { metric: 'actions', ask },
          { metric: 'actionDevices', ask },
          { metric: 'failedActions', ask },
        ]}
      />
      <BreakdownCard title="Intents" ask={{ metrics, by: ['name'] }} />
      <Columns>
        <BreakdownCard
          title="Surfaces"
          lead="Buttons and toggles count under their widget or Live Activity."
          ask={{ metrics, by: ['surface'] }}
        />
        <BreakdownCard
          title="Kinds"
          lead="Siri and Shortcuts have no kind."
          ask={{ metrics, by: ['kind'] }}
        />
      </Columns>
    </ReportPage>
  );
}
