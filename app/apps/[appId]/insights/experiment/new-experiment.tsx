import { type ReactNode, useId, useState } from 'react';
import { api, change } from '@/components/api';
import { ROWS_PER_CARD } from '@/components/report/plan';
import { useReport } from '@/components/report/use-report';
import { useApp } from '@/components/shell/app-context';
import { Dialog } from '@/components/ui/dialog';
import { Field, Form, type Values } from '@/components/ui/form';
import { DEFAULT_DAYS, MAX_DAYS } from '@/server/analytics/insights/follow-up';
import type { MetricName } from '@/server/analytics/reports/metrics';
import { showExperiment } from './show-experiment';
import { plannedSplit } from './test-findings';

export function NewExperiments(): ReactNode {
  return (
    <>
      <Dialog small tone="primary" trigger="New randomised test" title="New randomised test">
        {(close) => <ExperimentForm isOnKind={false} onDone={close} />}
      </Dialog>
      <Dialog small trigger="New design experiment" title="New design experiment">
        {(close) => <ExperimentForm isOnKind onDone={close} />}
      </Dialog>
    </>
  );
}

/** Weights may be written as "90/10", "90, 10" or "90% 10%". */
function splitIn({ text }: Values): { arms: string[]; weights: number[] | null } {
  const arms = text('arms')
    .split(',')
    .map((arm) => arm.trim());
  const weights = text('weights')
    .split(/[\s,/:%]+/)
    .filter(Boolean)
    .map(Number);
  return { arms: arms.filter(Boolean), weights: weights.length > 0 ? weights : null };
}

function ExperimentForm({ isOnKind, onDone }: { isOnKind: boolean; onDone: () => void }): ReactNode {
  const [{ appId }, id] = [useApp(), useId()];
  const [plan, setPlan] = useState<string>();
  async function start(values: Values): Promise<void> {
    const { text } = values;
    const own = isOnKind ? { kind: text('kind') } : { days: Number(text('days')) };
    const started = await change(
      api.experiments.create.mutate({
        appId,
        name: text('name'),
        goal: text('goal'),
        ...splitIn(values),
        ...own,
      }),
    );
    onDone();
    showExperiment(started.id, { kind: undefined });
  }
  function preview(values: Values): void {
    const { arms, weights } = splitIn(values);
    const fits = !weights || (weights.length === arms.length && weights.every((weight) => weight > 0));
    setPlan(arms.length > 1 && fits ? `That puts ${plannedSplit({ arms, weights })}.` : undefined);
  }
  return (
    <Form submit="Start now" onSubmit={start} onChange={preview}>
      <p className="text-muted">
        {isOnKind
          ? 'Finds which design of one widget gets more taps or goals.'
          : 'Finds what a prompt, a widget or a Live Activity causes. Chance decides who is offered it.'}
      </p>
      <Field
        name="name"
        label="Name"
        hint={
          isOnKind
            ? "Exactly as the app passes it to the SDK's variant."
            : 'Exactly as its exposure events name it.'
        }
        required
      />
      {isOnKind && <Field name="kind" label="Widget kind" list={`${id}-kinds`} required pattern=".*\S.*" />}
      <Field
        name="arms"
        label="Arms"
        placeholder={isOnKind ? 'plain, arrow' : 'control, prompt'}
        hint={`As the app names them, with commas between.${isOnKind ? '' : ' The first is the control, which gets nothing new.'}`}
        required
      />
      <Field
        name="weights"
        label="Weights"
        placeholder="Equal"
        hint={plan ?? 'In the order of the arms, such as 10/90 to hold back a tenth.'}
      />
      {!isOnKind && (
        <Field
          name="days"
          label="Days to follow each user"
          type="number"
          min={1}
          max={MAX_DAYS}
          defaultValue={DEFAULT_DAYS.other}
          hint="The first result comes after this many days."
          required
        />
      )}
      <Field
        name="goal"
        label="Goal"
        list={`${id}-goals`}
        hint={`Leave it empty to count ${isOnKind ? 'a tap on the widget' : 'every goal'}.`}
      />
      {isOnKind && <Suggestions id={`${id}-kinds`} metric="installedDevices" dimension="kind" />}
      <Suggestions id={`${id}-goals`} metric="goals" dimension="name" />
    </Form>
  );
}

function Suggestions({
  id,
  metric,
  dimension,
}: {
  id: string;
  metric: MetricName;
  dimension: 'kind' | 'name';
}): ReactNode {
  const data = useReport({
    metrics: [metric],
    by: [dimension],
    limit: ROWS_PER_CARD,
    unfiltered: true,
  }).answer;
  return (
    <datalist id={id}>
      {data?.rows.map((row) => (
        <option key={row[dimension]} value={row[dimension] ?? ''} />
      ))}
    </datalist>
  );
}
