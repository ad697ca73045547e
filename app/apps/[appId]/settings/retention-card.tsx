import { type ReactNode, useState } from 'react';
import { api } from '@/components/api';
import { formatDate, plural } from '@/components/format';
import { useApp } from '@/components/shell/app-context';
import { useAppUpdate } from '@/components/shell/use-app-update';
import { announce } from '@/components/ui/announcement';
import { Card } from '@/components/ui/card';
import { Counted } from '@/components/ui/counted';
import { Dialog } from '@/components/ui/dialog';
import { Checkbox, Field, Form, type Values } from '@/components/ui/form';
import type { Expiry } from '@/server/accounts/apps/app-contents';

export function RetentionCard(): ReactNode {
  const { app, canEdit } = useApp();
  const button = (
    <Dialog small trigger="Change" title="Change the retention">
      {(close) => <RetentionForm onDone={close} />}
    </Dialog>
  );
  return (
    <Card
      title="Retention"
      aside={canEdit && button}
      lead={`Raw events are kept for ${plural(app.retentionDays, 'day')}. Daily numbers stay after that.`}
    />
  );
}

function RetentionForm({ onDone }: { onDone: () => void }): ReactNode {
  const [{ app, appId }, update] = [useApp(), useAppUpdate()];
  const [typed, setTyped] = useState<string>();
  const days = Number(typed);

  async function save({ edited }: Values): Promise<void> {
    const given = edited('retentionDays');
    if (given !== undefined) {
      await update({ retentionDays: Number(given) });
      announce(`Raw events are now kept for ${plural(Number(given), 'day')}.`);
    }
    onDone();
  }

  return (
    <Form submit="Change" onSubmit={save} onChange={({ edited }) => setTyped(edited('retentionDays'))}>
      <Field
        name="retentionDays"
        label="Days"
        type="number"
        min={1}
        defaultValue={app.retentionDays}
        hint="Lowering it deletes older events at once. Raising it brings nothing back."
        required
      />
      {Number.isSafeInteger(days) && days > 0 && (
        <Counted key={days} count={() => api.apps.expiry.query({ appId, retentionDays: days })}>
          {(expiry) => expiry && <Warning {...expiry} />}
        </Counted>
      )}
    </Form>
  );
}

function Warning({ events, firstOpenDay, experiments }: Expiry): ReactNode {
  const day = formatDate(firstOpenDay, { year: true });
  return (
    <>
      {events === 0 ? (
        <p>No events are from before {day}, so none are deleted now.</p>
      ) : (
        <p>
          <strong className="font-medium text-bad">
            This deletes {plural(events, 'event')} from before {day}.
          </strong>{' '}
          Those days keep their daily numbers, but can no longer be exported, corrected or shown by the hour.
        </p>
      )}
      {experiments.length > 0 && (
        <>
          <p>It affects {plural(experiments.length, 'experiment')}:</p>
          <ul className="list-disc ps-5">
            {experiments.map(({ name, isRunning }, index) => (
              <li key={index}>
                <bdi className="font-medium">{name}</bdi> {isRunning ? 'is stopped now, and keeps' : 'keeps'}{' '}
                its result as it stands.
              </li>
            ))}
          </ul>
        </>
      )}
      {events + experiments.length > 0 && (
        <Checkbox name="understood" label="I understand that this cannot be undone" required />
      )}
    </>
  );
}
