'use client';

import { useSearchParams } from 'next/navigation';
import { type ReactNode, useState } from 'react';
import { api, change } from '@/components/api';
import { formatDate, plural } from '@/components/format';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { Confirm } from '@/components/ui/dialog';
import { Checkbox, SelectField, Field, Form } from '@/components/ui/form';
import { EmptyState } from '@/components/ui/notice';
import type { EventType } from '@/server/model/event';
import { bodyOf, type Draft, readDraft, valuesByLabel } from './draft';
import { FilterRows } from './filter-rows';

const TYPE_TITLES = new Map<string, string>(
  Object.entries({
    '': 'All types',
    tap: 'Taps',
    action: 'Actions',
    snapshot: 'Snapshots',
    activity: 'Live Activity changes',
    open: 'Opens',
    refresh: 'Refreshes',
    goal: 'Goals',
    view: 'Views',
  } satisfies Record<EventType | '', string>),
);

/** What the server said of one draft. It is shown only until the form changes. */
interface Outcome {
  draft: Draft;
  events: number;
  isDeleted: boolean;
}

export function Deletions(): ReactNode {
  const [{ canEdit }, params] = [useApp(), useSearchParams()];
  return (
    <Card
      title="Delete events"
      lead="Remove what a bad release sent. Reports and exports become as if those events had never come."
    >
      {canEdit ? (
        <DeletionForm key={params.toString()} initial={readDraft(params)} />
      ) : (
        <EmptyState title="Only admins can delete events" text="Send this page's address to one of them." />
      )}
    </Card>
  );
}

function DeletionForm({ initial }: { initial: Draft }): ReactNode {
  const { app, appId } = useApp();
  const [draft, setDraft] = useState(initial);
  const [outcome, setOutcome] = useState<Outcome>();
  const edit = (changes: Partial<Draft>): void => setDraft({ ...draft, ...changes });
  const input = { appId, deletion: bodyOf(draft) };

  async function count(): Promise<void> {
    setOutcome(undefined);
    const { events } = await api.deletions.count.query(input);
    setOutcome({ draft, events, isDeleted: false });
  }

  async function remove(): Promise<void> {
    const { events } = await change(api.deletions.create.mutate(input));
    setOutcome({ draft, events, isDeleted: true });
  }

  const types = new Map(TYPE_TITLES).set(initial.type, TYPE_TITLES.get(initial.type) ?? initial.type);
  return (
    <div className="grid max-w-xl gap-4">
      <Form submit="Count events" onSubmit={count}>
        <div className="grid gap-4 sm:grid-cols-2">
          <Field
            name="from"
            label="First day"
            type="date"
            hint={`Days are in ${app.timezone}.`}
            value={draft.from}
            onChange={({ target }) => edit({ from: target.value })}
            required
          />
          <Field
            name="to"
            label="Last day"
            type="date"
            value={draft.to}
            onChange={({ target }) => edit({ to: target.value })}
            required
          />
        </div>
        <SelectField
          name="type"
          label="Type"
          options={[...types]}
          value={draft.type}
          onChange={({ target }) => edit({ type: target.value })}
        />
        <FilterRows rows={draft.filters} onChange={(filters) => edit({ filters })} />
        <Checkbox
          name="debug"
          label="Debug devices instead of real ones"
          checked={draft.debug}
          onChange={({ target }) => edit({ debug: target.checked })}
        />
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
  const facts = [
    ['Days', `${formatDate(from, { year: true })} to ${formatDate(to, { year: true })}`],
    ['Type', TYPE_TITLES.get(type)],
    ['Devices', debug ? 'Debug' : 'Real'],
    ...valuesByLabel(filters).map(([label, values]) => [
      label,
      values.map((value) => (value.trim() ? `“${value}”` : 'absent')).join(' or '),
    ]),
  ];
  return (
    <dl className="grid grid-cols-[auto_minmax(0,1fr)] gap-x-4 gap-y-1 wrap-anywhere">
      {facts.map(([name, value], index) => (
        <div key={index} className="contents">
          <dt className="max-w-40 text-muted">{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
