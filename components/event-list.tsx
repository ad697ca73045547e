import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Live, LiveEvent } from '@/server/ingest/live/read-live';
import type { Signature } from '@/server/links/judge-tap';
import type { Owner } from '@/server/model/owner';
import { formatDay } from '@/server/platform/time/days';
import { trpc } from './api';
import { formatDate } from './format';
import { LabelList } from './label-list';
import { OwnerLink } from './owner-link';
import { useApp } from './shell/app-context';
import { SignatureBadge, signatureRemedy } from './signature-badge';
import { CopyButton } from './ui/copy';
import { Badge } from './ui/notice';

/** An event that took longer than this to arrive says when it did. */
const LATE_MS = 60_000;

export function useLive(paused = false): UseQueryResult<Live, unknown> {
  const { appId } = useApp();
  return useQuery(
    trpc.live.recent.queryOptions({ appId }, { staleTime: 0, refetchInterval: 1000, enabled: !paused }),
  );
}

/** In the app's zone, like every other time, and with its date unless that is today. */
export function Timestamp({ at }: { at: string | number }): ReactNode {
  const { app, today } = useApp();
  const timeZone = app.timezone;
  const time = new Date(at);
  // Swedish writes a date as ISO 8601 does.
  const [date, thisDate] = [time.toLocaleDateString('sv', { timeZone }), formatDay(today)];
  return (
    <time dateTime={time.toISOString()} className="tabular-nums">
      {date !== thisDate && `${formatDate(date, { year: date.slice(0, 4) !== thisDate.slice(0, 4) })}, `}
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
  const { id, type, at, arrivedAt, debug, deviceId, userId, appVersion, widgets, controls } = event;
  const { activityId, reference, experiment, currency, traits } = event;
  const { name, state, kind, surface, family, region, config, variant, success, value, seconds } = event;
  const signature = event.signature as Signature | null;
  const listed = (list: typeof widgets): string | undefined =>
    list ? list.map((entry) => [entry.kind, entry.family].join(' ').trim()).join(', ') || 'none' : undefined;
  return (
    <li className="grid grid-cols-1 gap-0.5 py-2.5">
      <div className="flex flex-wrap items-center gap-x-2">
        <span className="font-medium capitalize">{type}</span>{' '}
        {signature && <SignatureBadge signature={signature} />} {debug && <Badge tone="warn">Debug</Badge>}{' '}
        {deviceId === null && <Badge>Backend</Badge>}{' '}
        {type === 'identify' && userId === null && <Badge>Signed out</Badge>}{' '}
        <span className="ms-auto text-xs leading-5 text-muted">
          <Timestamp at={at} />
          {arrivedAt - Date.parse(at) > LATE_MS && (
            <>
              , arrived <Timestamp at={arrivedAt} />
            </>
          )}
        </span>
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
          experiment,
          variant,
          success,
          value,
          currency,
          seconds,
          trait:
            traits &&
            Object.fromEntries(Object.entries(traits).map(([key, text]) => [key, text ?? '(removed)'])),
          activityId,
          reference,
          widgets: listed(widgets),
          controls: listed(controls),
          appVersion,
        }}
      />
      {signature && <p className="text-xs text-bad empty:hidden">{signatureRemedy(signature)}</p>}
      <div className="flex flex-wrap items-center gap-x-4 text-xs text-muted">
        {deviceId !== null && <OwnerId type="device" id={deviceId} />}
        {userId !== null && <OwnerId type="user" id={userId} />}
        <CopyButton tone="quiet" className="ms-auto" text={id} what="event id">
          Event id
        </CopyButton>
      </div>
    </li>
  );
}

function OwnerId({ type, id }: Owner): ReactNode {
  const { canEdit } = useApp();
  return (
    <span className="flex min-w-0 flex-wrap items-center gap-x-2">
      <span className="flex min-w-0 items-center gap-1">
        {type} <bdi className="font-mono wrap-anywhere select-all">{id}</bdi>
        <CopyButton tone="quiet" text={id} what={`${type} id`} />
      </span>
      {canEdit && <OwnerLink owner={{ type, id }} />}
    </span>
  );
}
