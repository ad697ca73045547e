import { useQuery } from '@tanstack/react-query';
import clsx from 'clsx';
import { Circle, CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { trpc } from '@/components/api';
import { LIVE, useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { ProblemText } from '@/components/ui/notice';
import type { SetupProgress } from '@/server/ingest/live/setup-progress';

const STEPS: [keyof SetupProgress, title: string, hint: string][] = [
  ['open', 'The app opens', 'Configure the SDK, and run the app.'],
  ['snapshot', 'It lists its widgets', 'This is sent when the app opens.'],
  ['tap', 'A widget is tapped', 'Mark its URL, and handle it.'],
  ['signedTap', 'A tap is signed', 'Issue a link for that kind and URL.'],
  ['activity', 'A Live Activity starts', 'If you have any.'],
  ['action', 'An App Intent runs', 'If you have buttons or controls.'],
];

export function Checklist(): ReactNode {
  const { data, error } = useQuery(trpc.live.progress.queryOptions({ appId: useApp().appId }, LIVE));
  return (
    <Card title="Checklist" lead="Ticked by events of the last 30 days, from real or debug devices.">
      <ProblemText error={error} />
      <ul className="grid gap-x-6 gap-y-3 sm:grid-cols-2">
        {STEPS.map(([step, title, hint]) => (
          <li key={step} className="flex gap-2.5">
            {data?.[step] ? (
              <CircleCheck size={20} className="shrink-0 text-good" />
            ) : (
              <Circle size={20} className={clsx('shrink-0 text-edge', !data && 'invisible')} />
            )}
            <p className="font-medium">
              {data?.[step] && <span className="sr-only">Done: </span>}
              {title}
              <span className="block text-xs font-normal text-muted">{hint}</span>
            </p>
          </li>
        ))}
      </ul>
    </Card>
  );
}
