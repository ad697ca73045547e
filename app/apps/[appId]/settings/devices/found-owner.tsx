import type { ReactNode } from 'react';
import { api, change } from '@/components/api';
import { Timestamp } from '@/components/event-list';
import { formatValue, plural } from '@/components/format';
import { useApp } from '@/components/shell/app-context';
import { ActionButton } from '@/components/ui/action-button';
import { announce } from '@/components/ui/announcement';
import { Counted } from '@/components/ui/counted';
import { Confirm } from '@/components/ui/dialog';
import { Facts } from '@/components/ui/facts';
import { saveFile } from '@/components/ui/save-file';
import type { Contents } from '@/server/analytics/deletions/contents';
import type { Owner } from '@/server/model/owner';
import { TYPE_TITLES } from '../event-types';

const CONSEQUENCES: Record<Owner['type'], string> = {
  device: 'The traits that it sent go too. If it sends again, it is a new device.',
  user: 'Their traits and backend events go, and so does every device that they ever signed in on, with whatever anyone else did on it.',
};

export interface Found {
  owner: Owner;
  contents: Contents;
}

export function FoundOwner({ owner, contents, onErased }: Found & { onErased: () => void }): ReactNode {
  const { app, appId } = useApp();
  const { type } = owner;
  const sizeOf = ({ events, devices }: Contents): string =>
    plural(events, 'event') + (type === 'user' ? ` and ${plural(devices, 'device')}` : '');

  async function download(format: 'csv' | 'ndjson', mediaType: string): Promise<void> {
    const pieces: string[] = [];
    for await (const piece of await api.owners.export.query({ appId, owner, format })) pieces.push(piece);
    saveFile(pieces, `${app.name} ${type} events.${format}`, mediaType);
  }

  async function erase(): Promise<void> {
    const { events } = await change(api.owners.erase.mutate({ appId, owner }));
    announce(
      `The ${type} was erased, with ${plural(events, 'event')}. Reports are recounted in the background.`,
    );
    onErased();
  }

  return (
    <div className="grid gap-3 rounded-lg bg-wash p-3">
      <p className="font-medium">
        This {type} has {sizeOf(contents)}.
      </p>
      <Summary owner={owner} contents={contents} />
      {type === 'user' && contents.devices > 0 && (
        <p className="text-xs text-muted">
          These counts cover all that those devices sent. An export leaves out the days on which a device was
          not this user’s.
        </p>
      )}
      <div className="flex flex-wrap items-center gap-2">
        <ActionButton readOnly onAct={() => download('csv', 'text/csv')}>
          Export as CSV
        </ActionButton>
        <ActionButton readOnly onAct={() => download('ndjson', 'application/x-ndjson')}>
          Export as NDJSON
        </ActionButton>
        <Confirm action={`Erase ${type}`} title={`Erase this ${type}?`} onConfirm={erase}>
          <Counted count={() => api.owners.contents.query({ appId, owner })}>
            {(now) =>
              !now ? (
                <p>This {type} has been erased meanwhile.</p>
              ) : (
                <>
                  <p className="font-medium">This deletes {sizeOf(now)} for good.</p>
                  <Summary owner={owner} contents={now} />
                </>
              )
            }
          </Counted>
          <p>{CONSEQUENCES[type]}</p>
          <p>
            Reports and exports become as if this {type} had never existed, except for plain counts on days
            whose events have expired.
          </p>
        </Confirm>
      </div>
    </div>
  );
}

function Summary({ owner, contents: { types, span, pushTokens } }: Found): ReactNode {
  const facts: [string, ReactNode][] = [
    [owner.type === 'user' ? 'User' : 'Device', <code key="id">{owner.id}</code>],
  ];
  if (span) {
    facts.push(['First event', <Timestamp key="first" at={span.first} />]);
    facts.push(['Last event', <Timestamp key="last" at={span.last} />]);
  }
  for (const { type, events } of types) facts.push([TYPE_TITLES[type], formatValue(events)]);
  if (pushTokens > 0) facts.push(['Push tokens', formatValue(pushTokens)]);
  return <Facts facts={facts} />;
}
