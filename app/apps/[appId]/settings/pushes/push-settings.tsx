'use client';

import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { api, change, trpc } from '@/components/api';
import { formatValue } from '@/components/format';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { Counted } from '@/components/ui/counted';
import { Confirm } from '@/components/ui/dialog';
import { Field, Form, TextArea, type Values } from '@/components/ui/form';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Tabs } from '@/components/ui/tabs';
import type { ApnsKeyView, KeyEnvironment } from '@/server/push/apns-key';
import { remedyFor } from '@/server/push/reactions';

type Keys = Partial<Record<KeyEnvironment, ApnsKeyView>>;

const TITLES: Record<KeyEnvironment, string> = { both: 'Both', production: 'Production', sandbox: 'Sandbox' };

export function PushSettings(): ReactNode {
  const { appId } = useApp();
  const current = useQuery(trpc.keys.apnsKeys.queryOptions({ appId }));
  const [environment, setEnvironment] = useState<KeyEnvironment>('both');
  return (
    <Card
      title="APNs keys"
      lead="With a key, Tessera sends your Live Activity pushes. Enter one for both environments, or one for each if the key or the bundle id differs. Keys are stored encrypted, and never shown again."
    >
      <QueryBoundary query={current}>
        {(keys) => (
          <div className="grid gap-4">
            <dl className="grid gap-3 border-b pb-4 sm:grid-cols-2">
              <KeyInUse keys={keys} environment="production" />
              <KeyInUse keys={keys} environment="sandbox" />
            </dl>
            <div className="flex min-h-7 flex-wrap items-center gap-x-3 gap-y-2">
              <span className="font-medium">Key for</span>
              <Tabs label="Environment" options={TITLES} value={environment} onChoose={setEnvironment} />
              {keys[environment] && <RemoveKey environment={environment} />}
            </div>
            <KeyForm key={environment} environment={environment} saved={keys[environment]} />
          </div>
        )}
      </QueryBoundary>
    </Card>
  );
}

function KeyInUse({ keys, environment }: { keys: Keys; environment: 'production' | 'sandbox' }): ReactNode {
  const key = keys[environment] ?? keys.both;
  const refusal = key?.refusals[environment];
  return (
    <div className="min-w-0">
      <dt className="font-medium">{TITLES[environment]}</dt>
      <dd className="wrap-anywhere text-muted">
        {key
          ? `Uses ${keys[environment] ? 'its own key' : 'the key for both'}, ${key.keyId}, with ${key.bundleId}.`
          : 'Has no key, so nothing is sent there.'}
      </dd>
      {refusal && (
        <dd className="text-bad">
          APNs refused this key ({refusal}), and nothing more is sent there. {remedyFor(refusal)}
        </dd>
      )}
    </div>
  );
}

function RemoveKey({ environment }: { environment: KeyEnvironment }): ReactNode {
  const { appId } = useApp();
  return (
    <Confirm
      small
      action="Remove"
      title={`Remove the APNs key for ${environment === 'both' ? 'both environments' : environment}?`}
      done="The APNs key was removed."
      onConfirm={() => change(api.keys.deleteApnsKey.mutate({ appId, environment }))}
    >
      <Counted
        count={() =>
          Promise.all([api.keys.apnsKeys.query({ appId }), api.keys.waitingPushes.query({ appId })])
        }
      >
        {([keys, waiting]) => <Removal keys={keys} environment={environment} waiting={waiting} />}
      </Counted>
    </Confirm>
  );
}

function Removal({
  keys,
  environment,
  waiting,
}: {
  keys: Keys;
  environment: KeyEnvironment;
  waiting: number;
}): ReactNode {
  const { [environment]: removed, ...others } = keys;
  const left: Keys = others;
  const keyless = (['production', 'sandbox'] as const).filter(
    (each) => (keys[each] ?? keys.both) && !(left[each] ?? left.both),
  );
  if (!removed) return <p>This key has been removed already.</p>;
  return (
    <>
      <p>
        The key {removed.keyId} for {removed.bundleId} is deleted. To enter it again, you need its .p8 file.
      </p>
      {keyless.length === 0 ? (
        <p>No environment loses its pushes, since another key serves them.</p>
      ) : (
        <p className="font-medium">
          That leaves {keyless.join(' and ')} without a key, so new pushes there are refused.{' '}
          {waiting === 0
            ? 'No push is waiting.'
            : `Waiting pushes fail if they go there, and the app has ${formatValue(waiting)}.`}
        </p>
      )}
    </>
  );
}

function KeyForm({ environment, saved }: { environment: KeyEnvironment; saved?: ApnsKeyView }): ReactNode {
  const { appId } = useApp();
  async function save({ text, edited }: Values, form: HTMLFormElement): Promise<void> {
    await change(
      api.keys.setApnsKey.mutate({
        appId,
        environment,
        teamId: edited('teamId'),
        keyId: edited('keyId'),
        bundleId: edited('bundleId'),
        key: text('key'),
      }),
    );
    form.reset();
  }
  return (
    <Form submit={saved ? 'Replace key' : 'Save key'} done="Saved" onSubmit={save}>
      <div className="grid gap-4 sm:grid-cols-3">
        <Field name="teamId" label="Apple team id" defaultValue={saved?.teamId} required />
        <Field name="keyId" label="Key id" defaultValue={saved?.keyId} required />
        <Field
          name="bundleId"
          label="Bundle id"
          placeholder="com.example.app"
          defaultValue={saved?.bundleId}
          required
        />
      </div>
      <TextArea
        name="key"
        label="The text of the .p8 file"
        rows={6}
        hint={saved && `It replaces the key ${saved.keyId}, which cannot be brought back without its file.`}
        autoComplete="off"
        required
      />
    </Form>
  );
}
