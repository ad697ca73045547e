'use client';

import type { ReactNode } from 'react';
import { SampleButton } from '../sample-button';
import { useApp } from '../shell/app-context';
import { Button, ButtonLink } from '../ui/button';
import { Card } from '../ui/card';
import { changeView, useView } from './view';

/** Shown until the app has sent a real event. */
export function FirstSteps(): ReactNode {
  const { app, base, canEdit, hasEvents, hasOnlyDebug, role } = useApp();
  const { debug } = useView();
  if (hasOnlyDebug && !debug) {
    return (
      <Card
        title="Only debug events so far"
        lead="Reports leave out devices that run a debug build, so these numbers stay at zero until a release build sends something."
      >
        <div>
          <Button tone="primary" onClick={() => changeView({ debug: 'true' })}>
            Show debug events
          </Button>
        </div>
      </Card>
    );
  }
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
