'use client';

import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { api, change, trpc } from '@/components/api';
import { formatDate, plural } from '@/components/format';
import { useApp } from '@/components/shell/app-context';
import { announce } from '@/components/ui/announcement';
import { Card } from '@/components/ui/card';
import { CopyButton } from '@/components/ui/copy';
import { Counted } from '@/components/ui/counted';
import { Confirm, Dialog } from '@/components/ui/dialog';
import { Field, Form, type Values } from '@/components/ui/form';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Row, Rows } from '@/components/ui/rows';
import { ApiKeys } from './api-keys';

const OVERLAP_DAYS = 180;

export function Keys(): ReactNode {
  const { appId, canEdit } = useApp();
  const keys = useQuery(trpc.keys.sdkKeys.queryOptions({ appId }));
  const rotate = (
    <Dialog small trigger="Rotate" title="Rotate the SDK key">
      {(close) => <RotationForm onDone={close} />}
    </Dialog>
  );
  return (
    <>
      <Card
        title="SDK key"
        lead="It ships inside your app, so it is public. It can send this app's events and fetch its links, and nothing else."
        aside={canEdit && rotate}
      >
        <QueryBoundary query={keys}>
          {(all) => (
            <Rows>
              {all.map(({ key, expiresAt }, index) => (
                <Row
                  key={key}
                  title={<code>{key}</code>}
                  detail={expiresAt && `Works until ${formatDate(expiresAt, { year: true })}`}
                >
                  <CopyButton text={key} what="SDK key" />
                  {canEdit && index > 0 && (
                    <Confirm
                      small
                      action="Revoke"
                      title="Revoke this SDK key?"
                      done="The SDK key was revoked."
                      onConfirm={() => change(api.keys.revokeSdkKey.mutate({ appId, key }))}
                    >
                      <p className="wrap-anywhere">
                        Apps that hold <code>{key}</code> can no longer send events or fetch links. This
                        cannot be undone.
                      </p>
                    </Confirm>
                  )}
                </Row>
              ))}
            </Rows>
          )}
        </QueryBoundary>
      </Card>
      {canEdit && <ApiKeys />}
    </>
  );
}

function RotationForm({ onDone }: { onDone: () => void }): ReactNode {
  const { appId } = useApp();
  const [days, setDays] = useState(OVERLAP_DAYS);
  async function rotate({ text }: Values): Promise<void> {
    await change(api.keys.rotateSdkKey.mutate({ appId, days: Number(text('days')) }));
    announce('The SDK key was rotated. Put the new one into your next release.');
    onDone();
  }
  return (
    <Form submit="Rotate" onSubmit={rotate} onChange={({ text }) => setDays(Number(text('days')))}>
      <Field
        name="days"
        label="Days that the old keys keep working"
        type="number"
        min={0}
        defaultValue={OVERLAP_DAYS}
        hint="Installed apps hold the old key until they are updated."
        required
      />
      <Counted count={() => api.keys.sdkKeys.query({ appId })}>
        {(keys) => (
          <>
            <p className={days > 0 ? undefined : 'font-medium text-bad'}>
              This ends {plural(keys.length, 'key')} {days > 0 ? `within ${plural(days, 'day')}` : 'at once'},
              and cannot be undone. Apps that have not been updated by then can no longer send events.
            </p>
            <ul>
              {keys.map(({ key }) => (
                <li key={key}>
                  <code>{key}</code>
                </li>
              ))}
            </ul>
          </>
        )}
      </Counted>
    </Form>
  );
}
