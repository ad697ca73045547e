'use client';

import { useQuery } from '@tanstack/react-query';
import { useRouter } from 'next/navigation';
import { type ReactNode, useEffect, useState } from 'react';
import { api, trpc } from '@/components/api';
import { DeleteCard } from '@/components/delete-card';
import { formatDate, plural } from '@/components/format';
import { useApp } from '@/components/shell/app-context';
import { useAppUpdate } from '@/components/shell/use-app-update';
import { Card } from '@/components/ui/card';
import { CopyButton } from '@/components/ui/copy';
import { Counted } from '@/components/ui/counted';
import { Facts } from '@/components/ui/facts';
import { Field, Form } from '@/components/ui/form';
import { ZoneField } from '@/components/ui/zone-field';
import type { AppContents } from '@/server/accounts/apps/app-contents';
import { CurrencyCard } from './currency-card';
import { RetentionCard } from './retention-card';
import { DestinationsCard, WeeklyMailCard } from './switch-cards';

const POLL_MS = 5000;

export function AppSettings(): ReactNode {
  const { app, appId, canEdit } = useApp();
  useChangesFromElsewhere();
  const id = (
    <CopyButton text={appId} what="app id">
      Copy id
    </CopyButton>
  );
  return (
    <>
      <Card title="App" lead={`Its id is ${appId}.`} aside={id}>
        {canEdit ? (
          <AppForm />
        ) : (
          <Facts
            facts={[
              ['Name', <bdi key="name">{app.name}</bdi>],
              ['Time zone', app.timezone],
            ]}
          />
        )}
      </Card>
      <CurrencyCard />
      <WeeklyMailCard />
      <DestinationsCard />
      <RetentionCard />
      {canEdit && (
        <DeleteCard
          thing="app"
          name={app.name}
          lead="Its events, reports, links and keys are deleted for good."
          onDelete={() => api.apps.delete.mutate({ appId })}
        >
          <Counted count={() => api.apps.contents.query({ appId })}>
            {(contents) => <Contents {...contents} />}
          </Counted>
        </DeleteCard>
      )}
    </>
  );
}

/** The app comes with the layout, which is otherwise not fetched again while its pages are open. */
function useChangesFromElsewhere(): void {
  const [{ app, appId }, router] = [useApp(), useRouter()];
  const { data, isFetchedAfterMount } = useQuery(
    trpc.apps.read.queryOptions({ appId }, { staleTime: 0, refetchInterval: POLL_MS }),
  );
  const stored = isFetchedAfterMount && data && JSON.stringify(data);
  const newer = stored !== JSON.stringify(app) && stored;
  useEffect(() => {
    if (newer) router.refresh();
  }, [newer, router]);
}

function AppForm(): ReactNode {
  const [{ app, appId }, update] = [useApp(), useAppUpdate()];
  const [zone, setZone] = useState<string>();
  return (
    <div className="max-w-md">
      <Form
        submit="Save"
        done="Saved"
        onChange={({ edited }) => setZone(edited('timezone'))}
        onSubmit={async ({ edited }) => {
          await update({ name: edited('name'), timezone: edited('timezone') });
          setZone(undefined);
        }}
      >
        <Field name="name" label="Name" defaultValue={app.name} required />
        <ZoneField current={app.timezone} />
        {zone && (
          <Counted count={() => api.apps.contents.query({ appId })}>
            {({ events, firstOpenDay }) => (
              <p className="text-warn">
                Saving recounts {plural(events, 'event')} by the days of {zone}, so daily numbers change.{' '}
                {firstOpenDay
                  ? `The days before ${formatDate(firstOpenDay, { year: true })} have no events left, and stay as they were counted.`
                  : 'Nothing is deleted, and you can change back.'}
              </p>
            )}
          </Counted>
        )}
      </Form>
    </div>
  );
}

function Contents(contents: AppContents): ReactNode {
  const parts = [
    [contents.links, 'link'],
    [contents.sdkKeys, 'SDK key'],
    [contents.apiKeys, 'API key'],
    [contents.shareLinks, 'share link'],
    [contents.domains, 'link domain'],
    [contents.experiments, 'experiment'],
    [contents.views, 'saved view'],
  ] as const;
  return (
    <ul className="list-disc ps-5 font-medium">
      <li className="first-letter:uppercase">
        {plural(contents.events, 'event')} from {plural(contents.devices, 'device')}
      </li>
      {parts.map(([count, noun]) => count > 0 && <li key={noun}>{plural(count, noun)}</li>)}
    </ul>
  );
}
