'use client';

import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { api, change, trpc } from '@/components/api';
import { formatDate } from '@/components/format';
import { curlGet } from '@/components/shell-quote';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { Code } from '@/components/ui/copy';
import { Confirm, Dialog, ShownOnce } from '@/components/ui/dialog';
import { Checkbox, SelectField, Field, Form, type Values } from '@/components/ui/form';
import { EmptyState } from '@/components/ui/notice';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Row, Rows } from '@/components/ui/rows';
import type { ApiKey } from '@/server/accounts/keys/api-keys';
import { SCOPE_NAMES, SCOPES } from '@/server/accounts/keys/scopes';

export function ApiKeys(): ReactNode {
  const {
    app: { teamId },
    appId,
  } = useApp();
  const keys = useQuery(trpc.keys.apiKeys.queryOptions({ teamId }));
  const create = (
    <Dialog small tone="primary" trigger="New API key" title="New API key">
      {() => <NewApiKey />}
    </Dialog>
  );
  return (
    <Card
      title="API keys"
      lead="They are secret, and belong to the team. Use them from your own servers and scripts."
      aside={create}
    >
      <QueryBoundary query={keys}>
        {(all) =>
          all.length === 0 ? (
            <EmptyState title="No API keys yet" text="Create one to fetch reports as JSON or CSV." />
          ) : (
            <Rows>
              {all.map(({ id, name, ...key }) => (
                <Row key={id} title={<bdi>{name}</bdi>} detail={describe(key, appId)}>
                  <Confirm
                    small
                    action="Revoke"
                    title={`Revoke ${name}?`}
                    done={`The key ${name} was revoked.`}
                    onConfirm={() => change(api.keys.revokeApiKey.mutate({ teamId, id }))}
                  >
                    <p>Whatever uses this key stops working at once. This cannot be undone.</p>
                    <p className="text-muted">{describe(key, appId)}</p>
                  </Confirm>
                </Row>
              ))}
            </Rows>
          )
        }
      </QueryBoundary>
    </Card>
  );
}

function describe(
  { hint, scopes, appId, expiresAt, lastUsedAt }: Omit<ApiKey, 'id' | 'name'>,
  thisApp: string,
): string {
  const date = (time: string): string => formatDate(time, { year: true });
  return [
    `…${hint}`,
    appId === null ? 'every app' : String(appId) === thisApp ? 'this app' : `app ${appId}`,
    scopes.join(', '),
    expiresAt && `${Date.parse(expiresAt) < Date.now() ? 'expired' : 'expires'} ${date(expiresAt)}`,
    lastUsedAt ? `last used ${date(lastUsedAt)}` : 'never used',
  ]
    .filter(Boolean)
    .join(' · ');
}

function NewApiKey(): ReactNode {
  const { app, serverUrl } = useApp();
  const [key, setKey] = useState<string>();
  async function create(values: Values): Promise<void> {
    const scopes = SCOPE_NAMES.filter((scope) => values.all('scopes').includes(scope));
    if (scopes.length === 0) throw new Error('Tick at least one thing that the key may do.');
    setKey(
      await change(
        api.keys.createApiKey.mutate({
          teamId: app.teamId,
          name: values.text('name'),
          scopes,
          onlyApp: values.text('onlyApp') || undefined,
          days: Number(values.text('days')) || undefined,
        }),
      ),
    );
  }

  if (key) {
    const report = `${serverUrl}/api/v1/apps/${app.id}/report?metrics=installedDevices,taps,activityTapRate&by=day`;
    return (
      <>
        <p>Copy the key now. It is not shown again.</p>
        <ShownOnce text={key} what="API key" />
        <p>The last 30 days as JSON, and as CSV:</p>
        <Code text={curlGet(report, key)} what="JSON request" />
        <Code text={curlGet(`${report}&format=csv`, key)} what="CSV request" />
      </>
    );
  }
  return (
    <Form submit="Create key" onSubmit={create}>
      <Field name="name" label="Name" placeholder="Weekly report" required />
      <div className="grid gap-4 sm:grid-cols-2">
        <SelectField
          name="onlyApp"
          label="For"
          options={[
            [app.id, `${app.name} only`],
            ['', 'Every app of the team'],
          ]}
        />
        <SelectField
          name="days"
          label="Expires"
          options={[
            ['', 'Never'],
            ...[7, 30, 90, 365].map((days) => [String(days), `In ${days} days`] as const),
          ]}
        />
      </div>
      <fieldset className="grid gap-2">
        <legend className="mb-2 font-medium">It may</legend>
        {SCOPE_NAMES.map((scope) => (
          <Checkbox
            key={scope}
            name="scopes"
            value={scope}
            label={SCOPES[scope]}
            defaultChecked={scope.endsWith(':read')}
          />
        ))}
      </fieldset>
    </Form>
  );
}
