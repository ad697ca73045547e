'use client';

import { useSearchParams } from 'next/navigation';
import { type ReactNode, useState } from 'react';
import { api, change } from '@/components/api';
import { formatDate, plural } from '@/components/format';
import { FieldError } from '@/components/problem';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { Confirm } from '@/components/ui/dialog';
import { Facts } from '@/components/ui/facts';
import { Checkbox, SelectField, Field, Form, type Values } from '@/components/ui/form';
import { TYPE_TITLES } from '../event-types';
import { bodyOf, type Draft, readDraft, valuesByLabel } from './draft';
import { FilterRows } from './filter-rows';

const TYPE_CHOICES = new Map(Object.entries({ '': 'All types', ...TYPE_TITLES }));

/** What the server said of one draft. It is shown only until the form changes. */
interface Outcome {
  draft: Draft;
  events: number;
  isDeleted: boolean;
}

export function Deletions(): ReactNode {
  const params = useSearchParams();
  return (
    <Card
      title="Delete events"
      lead="Remove what a bad release sent. Reports and exports become as if those events had never come."
    >
      <DeletionForm key={params.toString()} initial={readDraft(params)} />
    </Card>
  );
}

function DeletionForm({ initial }: { initial: Draft }): ReactNode {
  const { app, appId } = useApp();
  const [draft, setDraft] = useState(initial);
  const [outcome, setOutcome] = useState<Outcome>();
  const edit = (changes: Partial<Draft>): void => setDraft((before) => ({ ...before, ...changes }));
  const readFields = ({ text }: Values): void =>
    edit({ from: text('from'), to: text('to'), type: text('type'), debug: text('debug') !== '' });
  const input = { appId, deletion: bodyOf(draft) };

  async function count(): Promise<void> {
    setOutcome(undefined);
    if (draft.to < draft.from) throw new FieldError('to', 'This is before the first day.');
    const { events } = await api.deletions.count.query(input);
    setOutcome({ draft, events, isDeleted: false });
  }

  async function remove(): Promise<void> {
    const { events } = await change(api.deletions.create.mutate(input));
    setOutcome({ draft, events, isDeleted: true });
  }

  const types = new Map(TYPE_CHOICES).set(initial.type, TYPE_CHOICES.get(initial.type) ?? initial.type);
  return (
    <div className="grid max-w-xl gap-4">
      <Form submit="Count events" readOnly onSubmit={count} onChange={readFields}>
        <div className="grid gap-4 sm:grid-cols-2">
          <Field
            name="from"
            label="First day"
            type="date"
            hint={`Days are in ${app.timezone}.`}
            defaultValue={initial.from}
            required
          />
          <Field name="to" label="Last day" type="date" defaultValue={initial.to} required />
        </div>
        <SelectField name="type" label="Type" options={[...types]} defaultValue={initial.type} />
        <FilterRows rows={draft.filters} onChange={(filters) => edit({ filters })} />
        <Checkbox name="debug" label="Debug devices instead of real ones" defaultChecked={initial.debug} />
      </Form>
      <div role="status">{outcome?.draft === draft && <Result {...outcome} onConfirm={remove} />}</div>
    </div>
  );
}

function Result({
  draft,
  events,
  isDeleted,
  onConfirm,
}: Outcome & { onConfirm: () => Promise<void> }): ReactNode {
  const amount = plural(events, 'event');
  return (
    <div className="flex flex-wrap items-center justify-between gap-3 rounded-lg bg-wash p-3">
      {isDeleted ? (
        <p>Deleting {amount}. Reports are recounted in the background.</p>
      ) : (
        <p className="font-medium">
          {events === 0 ? 'No events' : amount} {events === 1 ? 'matches' : 'match'}.
        </p>
      )}
      {!isDeleted && events > 0 && (
        <Confirm action="Delete" title={`Delete ${amount}?`} onConfirm={onConfirm}>
          <Summary draft={draft} />
          <p>This cannot be undone. Matching events that have arrived since the count are deleted too.</p>
        </Confirm>
      )}
    </div>
  );
}

function Summary({ draft: { from, to, type, debug, filters } }: { draft: Draft }): ReactNode {
  return (
    <Facts
      facts={[
        ['Days', `${formatDate(from, { year: true })} to ${formatDate(to, { year: true })}`],
        ['Type', TYPE_CHOICES.get(type)],
        ['Devices', debug ? 'Debug' : 'Real'],
        ...valuesByLabel(filters).map(([label, values]): [string, string] => [
          label,
          values.map((value) => (value.trim() ? `“${value}”` : 'absent')).join(' or '),
        ]),
      ]}
    />
  );
}
