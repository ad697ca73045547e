'use client';

import { type ReactNode, useEffect, useRef, useState } from 'react';
import { api, change } from '@/components/api';
import { takeChosenDevice } from '@/components/device-link';
import { Timestamp } from '@/components/event-list';
import { formatValue, plural } from '@/components/format';
import { FieldError } from '@/components/problem';
import { useApp } from '@/components/shell/app-context';
import { ActionButton } from '@/components/ui/action-button';
import { announce } from '@/components/ui/announcement';
import { Card } from '@/components/ui/card';
import { Counted } from '@/components/ui/counted';
import { Confirm } from '@/components/ui/dialog';
import { Facts } from '@/components/ui/facts';
import { Field, Form, type Values } from '@/components/ui/form';
import { saveFile } from '@/components/ui/save-file';
import type { DeviceContents } from '@/server/analytics/deletions/device-contents';
import { TYPE_TITLES } from '../event-types';

const UNKNOWN = 'This app holds nothing on a device with that id. Give the whole id; letter case matters.';

interface Found {
  deviceId: string;
  contents: DeviceContents;
}

export function Devices(): ReactNode {
  const { appId } = useApp();
  const input = useRef<HTMLInputElement>(null);
  const [found, setFound] = useState<Found>();
  useEffect(() => {
    const deviceId = takeChosenDevice();
    if (deviceId === undefined || !input.current) return;
    input.current.value = deviceId;
    input.current.form?.requestSubmit();
  }, []);

  async function find({ text }: Values): Promise<void> {
    setFound(undefined);
    const deviceId = text('deviceId');
    const contents = await api.devices.contents.query({ appId, deviceId });
    if (!contents) throw new FieldError('deviceId', UNKNOWN);
    if (input.current?.value === deviceId) setFound({ deviceId: deviceId.trim(), contents });
  }

  function forget(): void {
    setFound(undefined);
    input.current?.form?.reset();
  }

  return (
    <Card
      title="Export or erase a device"
      lead="For a user who asks for their data, or asks you to delete it. The id stays out of the audit log."
    >
      <div className="grid max-w-xl grid-cols-1 gap-4">
        <Form submit="Find device" readOnly onSubmit={find} onChange={() => setFound(undefined)}>
          <Field
            ref={input}
            name="deviceId"
            label="Device id"
            hint="The whole id, as the SDK gives it or the event log shows it."
            autoComplete="off"
            autoCapitalize="off"
            spellCheck={false}
            required
          />
        </Form>
        <div aria-live="polite">{found && <Device {...found} onErased={forget} />}</div>
      </div>
    </Card>
  );
}

function Device({ deviceId, contents, onErased }: Found & { onErased: () => void }): ReactNode {
  const { app, appId } = useApp();

  async function download(format: 'csv' | 'ndjson', type: string): Promise<void> {
    const pieces: string[] = [];
    for await (const piece of await api.devices.export.query({ appId, deviceId, format })) pieces.push(piece);
    saveFile(pieces, `${app.name} device events.${format}`, type);
  }

  async function erase(): Promise<void> {
    const { events } = await change(api.devices.erase.mutate({ appId, deviceId }));
    announce(
      `The device was erased, with ${plural(events, 'event')}. Reports are recounted in the background.`,
    );
    onErased();
  }

  return (
    <div className="grid gap-3 rounded-lg bg-wash p-3">
      <p className="font-medium">This device has {plural(contents.events, 'event')}.</p>
      <Contents deviceId={deviceId} contents={contents} />
      <div className="flex flex-wrap items-center gap-2">
        <ActionButton readOnly onAct={() => download('csv', 'text/csv')}>
          Export as CSV
        </ActionButton>
        <ActionButton readOnly onAct={() => download('ndjson', 'application/x-ndjson')}>
          Export as NDJSON
        </ActionButton>
        <Confirm action="Erase device" title="Erase this device?" onConfirm={erase}>
          <Counted count={() => api.devices.contents.query({ appId, deviceId })}>
            {(now) =>
              !now ? (
                <p>It has been erased meanwhile.</p>
              ) : (
                <>
                  <p className="font-medium">This deletes {plural(now.events, 'event')} for good.</p>
                  <Contents deviceId={deviceId} contents={now} />
                </>
              )
            }
          </Counted>
          <p>
            Reports and exports become as if it had never existed, except for plain counts on days whose
            events have expired. If it sends again, it is a new device.
          </p>
        </Confirm>
      </div>
    </div>
  );
}

function Contents({ deviceId, contents: { types, span, pushTokens } }: Found): ReactNode {
  const facts: [string, ReactNode][] = [['Device', <code key="id">{deviceId}</code>]];
  if (span) {
    facts.push(['First event', <Timestamp key="first" at={span.first} />]);
    facts.push(['Last event', <Timestamp key="last" at={span.last} />]);
  }
  for (const { type, events } of types) facts.push([TYPE_TITLES[type], formatValue(events)]);
  if (pushTokens > 0) facts.push(['Push tokens', formatValue(pushTokens)]);
  return <Facts facts={facts} />;
}
