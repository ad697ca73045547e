import { type ReactNode, useId } from 'react';
import { api, change } from '@/components/api';
import { ROWS_PER_CARD } from '@/components/report/plan';
import { useReport } from '@/components/report/use-report';
import { changeView } from '@/components/report/view';
import { useApp } from '@/components/shell/app-context';
import { Dialog } from '@/components/ui/dialog';
import { Field, Form, type Values } from '@/components/ui/form';
import type { MetricName } from '@/server/analytics/reports/metrics';

export function NewExperiment(): ReactNode {
  const [{ appId }, id] = [useApp(), useId()];
  async function start({ text }: Values): Promise<void> {
    const arms = text('arms')
      .split(',')
      .filter((arm) => arm.trim() !== '');
    await change(
      api.experiments.create.mutate({
        appId,
        name: text('name'),
        kind: text('kind'),
        arms,
        goal: text('goal'),
      }),
    );
    changeView({ experiment: undefined, kind: undefined });
  }
  return (
    <Dialog small tone="primary" trigger="New experiment" title="New experiment">
      {(close) => (
        <Form submit="Start now" onSubmit={(values) => start(values).then(close)}>
          <Field
            name="name"
            label="Name"
            hint="Exactly as the app passes it to the SDK's variant."
            required
          />
          <Field name="kind" label="Widget kind" list={`${id}-kinds`} required />
          <Field
            name="arms"
            label="Arms"
            placeholder="plain, arrow"
            hint="As the app names them, with commas between."
            required
          />
          <Field
            name="goal"
            label="Goal"
            list={`${id}-goals`}
            hint="Leave it empty to count a tap on the widget."
          />
          <Suggestions id={`${id}-kinds`} metric="installedDevices" dimension="kind" />
          <Suggestions id={`${id}-goals`} metric="goals" dimension="name" />
        </Form>
      )}
    </Dialog>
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
