'use client';

import { type ReactNode, useState } from 'react';
import { EventList, Timestamp, useLive } from '@/components/event-list';
import { formatValue } from '@/components/format';
import { useChoice } from '@/components/report/view';
import { useApp } from '@/components/shell/app-context';
import { Page } from '@/components/shell/page';
import { Button, ButtonLink } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { Badge, EmptyState } from '@/components/ui/notice';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Tabs } from '@/components/ui/tabs';
import type { Problem } from '@/server/ingest/live/journal';

const REMEDIES: Record<string, string> = {
  invalid: 'Mend that field where the event is recorded. Sending it again unchanged will not help.',
  too_old: "Check the device's clock and send sentAt, or raise the retention in Settings.",
  in_future: "Check the device's clock, and the unit of the time.",
  too_large: 'The SDKs split such a request by themselves. Over plain HTTP, send fewer events at once.',
  rate_limited:
    'Nothing is lost if the sender waits for Retry-After. Check that each install has an id of its own.',
  unreadable_body: 'Send one JSON object, as UTF-8.',
  ignored:
    'No event is rejected for this. Check the spelling, and send what describes a user as traits of identify.',
  timed_out: 'The upload stalled. Nothing is lost if the sender tries again.',
};

export function Live(): ReactNode {
  const { base } = useApp();
  const [paused, setPaused] = useState(false);
  const [devices, choose] = useChoice('devices', ['all', 'debug']);
  const live = useLive(paused);
  const controls = (
    <>
      <Tabs
        label="Devices"
        options={{ all: 'All devices', debug: 'Debug only' }}
        value={devices}
        onChoose={choose}
      />
      <Button small className="w-16" onClick={() => setPaused(!paused)}>
        {paused ? 'Resume' : 'Pause'}
      </Button>
    </>
  );
  return (
    <Page
      title="Event log"
      lead="The last 50 events to arrive from real devices and your backend, and the last 50 from debug builds."
    >
      <div className="grid grid-cols-1 items-start gap-4 lg:grid-cols-[2fr_1fr]">
        <Card title="Problems" className="lg:order-last">
          <QueryBoundary query={live}>
            {({ problems }) =>
              problems.length > 0 ? (
                <Problems problems={problems} />
              ) : (
                <EmptyState
                  title="None lately"
                  text="Requests with an unknown SDK key cannot show here, since they name no app."
                />
              )
            }
          </QueryBoundary>
        </Card>
        <Card title="Events" aside={controls}>
          <QueryBoundary query={live}>
            {({ events }) => {
              const shown = events.filter(({ debug }) => debug || devices === 'all');
              if (shown.length > 0) return <EventList events={shown} />;
              return (
                <EmptyState
                  title="Waiting for events"
                  text="They appear within a second or two of reaching Tessera."
                >
                  <ButtonLink small href={`${base}/setup`}>
                    Send one from Set-up
                  </ButtonLink>
                </EmptyState>
              );
            }}
          </QueryBoundary>
        </Card>
      </div>
    </Page>
  );
}

function Problems({ problems }: { problems: Problem[] }): ReactNode {
  return (
    <ul className="divide-y">
      {problems.map(({ at, code, message, count }) => (
        <li key={message} className="grid grid-cols-1 gap-1 py-2.5">
          <div className="flex items-center gap-2">
            <Badge tone={code === 'ignored' ? 'warn' : 'bad'}>{code}</Badge>{' '}
            <span className="me-auto text-xs text-muted">× {formatValue(count)}</span>{' '}
            <span className="text-xs leading-5 text-muted">
              <Timestamp at={at} />
            </span>
          </div>
          <p className="wrap-anywhere">{message}</p>
          <p className="text-xs text-muted">{REMEDIES[code]}</p>
        </li>
      ))}
    </ul>
  );
}
