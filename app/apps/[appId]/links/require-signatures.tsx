import type { ReactNode } from 'react';
import { api } from '@/components/api';
import { plural } from '@/components/format';
import { useApp } from '@/components/shell/app-context';
import { useAppUpdate } from '@/components/shell/use-app-update';
import { Counted } from '@/components/ui/counted';
import { Confirm } from '@/components/ui/dialog';
import type { ExperimentView } from '@/server/accounts/apps/experiments';

export function RequireSignatures(): ReactNode {
  const { app, canEdit } = useApp();
  return (
    <div className="mt-auto flex flex-wrap items-center justify-between gap-2 border-t pt-3">
      <p>{app.requireSignatures ? 'Only signed taps count.' : 'Unsigned taps count too.'}</p>
      {/* Keyed, so that a change from elsewhere closes the dialog instead of reversing its meaning. */}
      {canEdit && <Switch key={String(app.requireSignatures)} requireSignatures={!app.requireSignatures} />}
    </div>
  );
}

function Switch({ requireSignatures }: { requireSignatures: boolean }): ReactNode {
  const [{ appId }, update] = [useApp(), useAppUpdate()];
  const action = requireSignatures ? 'Require signatures' : 'Count unsigned taps';
  return (
    <Confirm
      small
      tone="plain"
      action={action}
      title={`${action}?`}
      done={requireSignatures ? 'Signatures are now required.' : 'Unsigned taps now count.'}
      onConfirm={() => update({ requireSignatures })}
    >
      <Counted
        count={() =>
          Promise.all([api.apps.unsignedTaps.query({ appId }), api.experiments.list.query({ appId })])
        }
      >
        {([taps, experiments]) => (
          <>
            <p className="font-medium">
              The stored events of real devices include {plural(taps, 'unsigned tap')}. Every report, also of
              past days, will {requireSignatures ? 'count unsigned taps as rejected' : 'count them as taps'}.
            </p>
            <Experiments experiments={experiments} />
          </>
        )}
      </Counted>
      <p>Nothing is deleted, and you can switch back.</p>
    </Confirm>
  );
}

function Experiments({ experiments }: { experiments: ExperimentView[] }): ReactNode {
  const running = experiments.filter(({ stoppedAt }) => !stoppedAt);
  const stopped = experiments.length - running.length;
  return (
    <>
      {running.length > 0 && (
        <p className="text-warn">
          This can change the result of {plural(running.length, 'running experiment')}:{' '}
          {running.map(({ name }) => `“${name}”`).join(', ')}.
        </p>
      )}
      {stopped > 0 && <p>It changes nothing in {plural(stopped, 'stopped experiment')}.</p>}
    </>
  );
}
