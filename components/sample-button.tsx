'use client';

import { type ReactNode, useState } from 'react';
import { api } from './api';
import { land } from './ui/announcement';
import { Button } from './ui/button';
import { useInBrowser } from './ui/in-browser';
import { ProblemText } from './ui/notice';
import { useAction } from './ui/use-action';
import { browserZone } from './ui/zone-names';

export function SampleButton({ teamId }: { teamId: () => Promise<string> | string }): ReactNode {
  const inBrowser = useInBrowser();
  const [fraction, setFraction] = useState(0);
  const creation = useAction(async () => {
    setFraction(0);
    const input = { teamId: await teamId(), timezone: browserZone() };
    for await (const step of await api.apps.createSample.mutate(input)) {
      setFraction(step.fraction);
      if (step.appId) await land(`/apps/${step.appId}`);
    }
  });

  if (creation.isPending) {
    const percent = Math.round(fraction * 100);
    return (
      <div className="grid h-9 min-w-56 content-center gap-1.5">
        <span className="text-xs text-muted tabular-nums">Simulating a fleet of phones… {percent}%</span>
        <div
          role="progressbar"
          aria-label="Sample data"
          aria-valuenow={percent}
          className="h-1.5 rounded-full bg-wash"
        >
          <div
            className="h-full rounded-full bg-accent transition-[width]"
            style={{ width: `${percent}%` }}
          />
        </div>
      </div>
    );
  }
  return (
    <>
      <Button disabled={!inBrowser} onClick={() => creation.run()}>
        Create a sample app
      </Button>
      <ProblemText error={creation.error} />
    </>
  );
}
