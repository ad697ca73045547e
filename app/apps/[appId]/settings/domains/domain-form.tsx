import { type ReactNode, useState } from 'react';
import { api, change } from '@/components/api';
import { useApp } from '@/components/shell/app-context';
import { Button } from '@/components/ui/button';
import { Field, Form, TextArea, type Values } from '@/components/ui/form';
import type { Domain } from '@/server/links/domains/domains';

export function DomainForm({ domain, onDone }: { domain?: Domain; onDone: () => void }): ReactNode {
  const { appId } = useApp();
  async function save({ text, all, edited }: Values): Promise<void> {
    const fingerprints = all('fingerprints');
    const moreAndroidApps = all('package')
      .map((name, index) => ({ package: name, fingerprints: fingerprints[index] ?? '' }))
      .filter((app) => (app.package + app.fingerprints).trim() !== '');
    const changes = {
      appleAppIds: edited('appleAppIds'),
      androidPackage: edited('androidPackage'),
      androidFingerprints: edited('androidFingerprints'),
      moreAndroidApps:
        (edited('package') ?? edited('fingerprints')) === undefined ? undefined : moreAndroidApps,
      fallbackUrl: edited('fallbackUrl'),
    };
    await change(
      domain
        ? api.domains.update.mutate({ appId, id: domain.id, changes })
        : api.domains.register.mutate({ appId, host: text('host'), ...changes }),
    );
    onDone();
  }
  return (
    <Form submit={domain ? 'Save' : 'Add domain'} onSubmit={save}>
      {!domain && <Field name="host" label="Host" placeholder="links.example.com" required />}
      <TextArea
        name="appleAppIds"
        label="Apple app ids"
        hint="Team id and bundle id, one app a line."
        placeholder="ABCDE12345.com.example.app"
        defaultValue={domain?.appleAppIds.join('\n')}
      />
      <Field
        name="androidPackage"
        label="Android package"
        placeholder="com.example.app"
        defaultValue={domain?.androidPackage ?? ''}
      />
      <TextArea
        name="androidFingerprints"
        label="Android SHA-256 fingerprints"
        hint="One a line. For a Play app, that of the app signing key."
        defaultValue={domain?.androidFingerprints.join('\n')}
      />
      <MoreAndroidApps saved={domain?.moreAndroidApps ?? []} />
      <Field
        name="fallbackUrl"
        label="Fallback"
        hint="Where a link leads without the app."
        placeholder="https://example.com/get-the-app"
        defaultValue={domain?.fallbackUrl ?? ''}
      />
    </Form>
  );
}

function MoreAndroidApps({ saved }: { saved: Domain['moreAndroidApps'] }): ReactNode {
  const [added, setAdded] = useState(0);
  return (
    <>
      {Array.from({ length: saved.length + added }, (_, index) => (
        <div key={index} className="grid gap-4">
          <Field
            name="package"
            label={`Android package ${index + 2}`}
            hint="To remove it, empty this and its fingerprints."
            placeholder="com.example.app.debug"
            defaultValue={saved[index]?.package}
            autoFocus={index >= saved.length}
          />
          <TextArea
            name="fingerprints"
            label={`Fingerprints of package ${index + 2}`}
            defaultValue={saved[index]?.fingerprints.join('\n')}
          />
        </div>
      ))}
      <div>
        <Button small type="button" onClick={() => setAdded(added + 1)}>
          Add an Android package
        </Button>
      </div>
    </>
  );
}
