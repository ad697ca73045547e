'use client';

import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, change, trpc } from '@/components/api';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { Confirm } from '@/components/ui/dialog';
import { Field, Form, TextArea, type Values } from '@/components/ui/form';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { remedyFor } from '@/server/push/reactions';

export function PushSettings(): ReactNode {
  const { appId } = useApp();
  const current = useQuery(trpc.keys.apnsKey.queryOptions({ appId }));
  async function save({ text }: Values, form: HTMLFormElement): Promise<void> {
    await change(
      api.keys.setApnsKey.mutate({
        appId,
        teamId: text('teamId'),
        keyId: text('keyId'),
        bundleId: text('bundleId'),
        key: text('key'),
      }),
    );
    form.reset();
  }
  const remove = current.data && (
    <Confirm
      small
      action="Remove"
      title="Remove the APNs key?"
      onConfirm={() => change(api.keys.deleteApnsKey.mutate({ appId }))}
    >
      Pushes that are waiting fail, and new ones are refused.
    </Confirm>
  );
  return (
    <Card
      title="APNs key"
      lead="With it, Tessera sends your Live Activity pushes. It is stored encrypted, and never shown again."
      aside={remove}
    >
      <QueryBoundary query={current}>
        {(key) => (
          <Form submit={key ? 'Replace key' : 'Save key'} done="Saved" onSubmit={save}>
            {Object.entries(key?.refusals ?? {}).map(([environment, reason]) => (
              <p key={environment} className="text-bad">
                APNs refused this key for {environment} ({reason}), and nothing more is sent there.{' '}
                {remedyFor(reason)}
              </p>
            ))}
            <div className="grid gap-4 sm:grid-cols-3">
              <Field name="teamId" label="Apple team id" defaultValue={key?.teamId} required />
              <Field name="keyId" label="Key id" defaultValue={key?.keyId} required />
              <Field
                name="bundleId"
                label="Bundle id"
                placeholder="com.example.app"
                defaultValue={key?.bundleId}
                required
              />
            </div>
            <TextArea name="key" label="The text of the .p8 file" rows={6} autoComplete="off" required />
          </Form>
        )}
      </QueryBoundary>
    </Card>
  );
}
