import { type ReactNode, useState } from 'react';
import { api, change } from '@/components/api';
import { useApp } from '@/components/shell/app-context';
import { Button } from '@/components/ui/button';
import { Field, Form, TextArea, type Values } from '@/components/ui/form';
import type { Domain } from '@/server/links/domains/domains';

export function DomainForm({ domain, onDone }: { domain?: Domain; onDone: () => void }): ReactNode {
  const { appId } = useApp();
  async function save({ text, all }: Values): Promise<void> {
    const fingerprints = all('fingerprints');
    const fields = {
      appId,
      appleAppIds: text('appleAppIds'),
      androidPackage: text('androidPackage'),
      androidFingerprints: text('androidFingerprints'),
      moreAndroidApps: all('package')
        .map((name, index) => ({ package: name, fingerprints: fingerprints[index] ?? '' }))
        .filter((app) => (app.package + app.fingerprints).trim() !== ''),
      fallbackUrl: text('fallbackUrl'),
    };
    await change(
      domain
        ? api.domains.update.mutate({ ...fields, id: domain.id })
        : api.domains.register.mutate({ ...fields, host: text('host') }),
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
  const [count, setCount] = useState(saved.length);
  return (
    <>
      {Array.from({ length: count }, (_, index) => (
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
        <Button small type="button" onClick={() => setCount(count + 1)}>
          Add an Android package
        </Button>
      </div>
    </>
  );
}
