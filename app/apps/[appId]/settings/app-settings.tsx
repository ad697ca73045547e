'use client';

import type { ReactNode } from 'react';
import { api } from '@/components/api';
import { DeleteCard } from '@/components/delete-card';
import { useApp } from '@/components/shell/app-context';
import { useAppUpdate } from '@/components/shell/use-app-update';
import { Card } from '@/components/ui/card';
import { Confirm } from '@/components/ui/dialog';
import { Field, Form } from '@/components/ui/form';
import { ZoneField } from '@/components/ui/zone-field';
import { DestinationsCard, WeeklyMailCard } from './switch-cards';

export function AppSettings(): ReactNode {
  const [{ app, canEdit }, update] = [useApp(), useAppUpdate()];
  const retention = (
    <Confirm
      small
      tone="plain"
      action="Change"
      title="Change the retention"
      onConfirm={({ text }) => update({ retentionDays: Number(text('retentionDays')) })}
    >
      <Field
        name="retentionDays"
        label="Days"
        type="number"
        min={1}
        defaultValue={app.retentionDays}
        hint="Lowering it deletes older events at once. Raising it brings nothing back."
        required
      />
    </Confirm>
  );
  return (
    <>
      <Card title="App" lead={`Its id is ${app.id}.`}>
        <fieldset disabled={!canEdit} className="max-w-md">
          <Form
            submit="Save"
            done="Saved"
            onSubmit={({ text }) => update({ name: text('name'), timezone: text('timezone') })}
          >
            <Field name="name" label="Name" defaultValue={app.name} required />
            <ZoneField current={app.timezone} hint="A change recounts every day in the background." />
          </Form>
        </fieldset>
      </Card>
      <WeeklyMailCard />
      <DestinationsCard />
      <Card
        title="Retention"
        aside={canEdit && retention}
        lead={`Raw events are kept for ${app.retentionDays} days. Daily numbers stay after that.`}
      />
      {canEdit && (
        <DeleteCard
          thing="app"
          name={app.name}
          lead="Its events, links and keys are deleted for good."
          onDelete={() => api.apps.delete.mutate({ appId: app.id })}
        />
      )}
    </>
  );
}
