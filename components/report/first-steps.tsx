'use client';

import type { ReactNode } from 'react';
import { SampleButton } from '../sample-button';
import { useApp } from '../shell/app-context';
import { ButtonLink } from '../ui/button';
import { Card } from '../ui/card';

/** Shown until the app has sent anything. */
export function FirstSteps(): ReactNode {
  const { app, base, canEdit, hasEvents, role } = useApp();
  if (hasEvents || role === 'guest') return null;
  return (
    <Card
      title="No events yet"
      lead="Numbers appear here within seconds of the first event. To see what that will look like, make an app with 90 days of simulated data."
    >
      <div className="flex flex-wrap items-center gap-2">
        <ButtonLink tone="primary" href={`${base}/setup`}>
          Send the first event
        </ButtonLink>
        {canEdit && <SampleButton teamId={() => app.teamId} />}
      </div>
    </Card>
  );
}
