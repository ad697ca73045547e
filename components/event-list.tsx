import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Live, LiveEvent } from '@/server/ingest/live/read-live';
import type { Signature } from '@/server/links/judge-tap';
import { trpc } from './api';
import { LabelList } from './label-list';
import { useApp } from './shell/app-context';
import { SignatureBadge, signatureRemedy } from './signature-badge';
import { Badge } from './ui/notice';

export function useLive(paused = false): UseQueryResult<Live, unknown> {
  const { appId } = useApp();
  return useQuery(
    trpc.live.recent.queryOptions({ appId }, { staleTime: 0, refetchInterval: 1000, enabled: !paused }),
  );
}

/** In the app's zone, like every other time, and with its date unless that is today. */
export function Timestamp({ at }: { at: string | number }): ReactNode {
  const timeZone = useApp().app.timezone;
  const dateOf = (time: Date): string =>
    time.toLocaleDateString('en-GB', { timeZone, day: 'numeric', month: 'short' });
  const time = new Date(at);
  return (
    <time dateTime={time.toISOString()} className="text-xs leading-5 text-muted tabular-nums">
      {dateOf(time) !== dateOf(new Date()) && `${dateOf(time)} `}
      {time.toLocaleTimeString('en-GB', { timeZone })}
    </time>
  );
}

export function EventList({ events }: { events: LiveEvent[] }): ReactNode {
  return (
    <ul aria-label="Events" className="divide-y">
      {events.map((event) => (
        <EventRow key={event.id} event={event} />
      ))}
    </ul>
  );
}

function EventRow({ event }: { event: LiveEvent }): ReactNode {
  const { type, at, debug, deviceId, appVersion, widgets, controls } = event;
  const { name, state, kind, surface, family, region, config, variant, success, value, seconds } = event;
  const signature = event.signature as Signature | null;
  const listed = (list: typeof widgets): string | undefined =>
    list ? list.map((entry) => [entry.kind, entry.family].join(' ').trim()).join(', ') || 'none' : undefined;
  return (
    <li className="grid grid-cols-1 gap-0.5 py-2.5">
      <div className="flex flex-wrap items-center gap-x-2">
        <span className="font-medium capitalize">{type}</span>{' '}
        {signature && <SignatureBadge signature={signature} />} {debug && <Badge tone="warn">Debug</Badge>}{' '}
        <span title={deviceId} className="ms-auto max-w-48 truncate text-xs text-muted">
          <bdi>{deviceId.slice(0, 8)}</bdi> {appVersion && <bdi>· {appVersion}</bdi>}
        </span>{' '}
        <Timestamp at={at} />
      </div>
      <LabelList
        labels={{
          name,
          state,
          kind,
          surface,
          family,
          region,
          config,
          variant,
          success,
          value,
          seconds,
          widgets: listed(widgets),
          controls: listed(controls),
        }}
      />
      {signature && <p className="text-xs text-bad empty:hidden">{signatureRemedy(signature)}</p>}
    </li>
  );
}
