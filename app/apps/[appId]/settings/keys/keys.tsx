'use client';

import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, change, trpc } from '@/components/api';
import { formatDate } from '@/components/format';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { CopyButton } from '@/components/ui/copy';
import { Confirm } from '@/components/ui/dialog';
import { Field } from '@/components/ui/form';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Row, Rows } from '@/components/ui/rows';
import { ApiKeys } from './api-keys';

export function Keys(): ReactNode {
  const { appId, canEdit } = useApp();
  const keys = useQuery(trpc.keys.sdkKeys.queryOptions({ appId }));
  const rotate = (
    <Confirm
      small
      tone="plain"
      action="Rotate"
      title="Rotate the SDK key"
      onConfirm={({ text }) => change(api.keys.rotateSdkKey.mutate({ appId, days: Number(text('days')) }))}
    >
      <Field
        name="days"
        label="Days that the old keys keep working"
        type="number"
        min={0}
        defaultValue={180}
        hint="Installed apps hold the old key until they are updated."
        required
      />
    </Confirm>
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
                      onConfirm={() => change(api.keys.revokeSdkKey.mutate({ appId, key }))}
                    >
                      Apps that hold it can no longer send events.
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
