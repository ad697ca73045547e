'use client';

import { useMutation } from '@tanstack/react-query';
import { useRouter } from 'next/navigation';
import { type ReactNode, useState } from 'react';
import { api } from './api';
import { Button } from './ui/button';
import { ProblemText } from './ui/notice';
import { browserZone } from './ui/zone-field';

export function SampleButton({ teamId }: { teamId: () => Promise<string> | string }): ReactNode {
  const router = useRouter();
  const [fraction, setFraction] = useState(0);
  const creation = useMutation({
    async mutationFn() {
      for await (const step of await api.apps.createSample.mutate({
        teamId: await teamId(),
        timezone: browserZone(),
      })) {
        setFraction(step.fraction);
        if (step.appId) router.push(`/apps/${step.appId}`);
      }
    },
  });

  if (creation.isPending || creation.isSuccess) {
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
      <Button onClick={() => creation.mutate()}>Create a sample app</Button>
      <ProblemText error={creation.error} />
    </>
  );
}
