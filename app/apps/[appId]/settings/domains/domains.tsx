'use client';

import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, change, trpc } from '@/components/api';
import { useApp } from '@/components/shell/app-context';
import { buttonClass } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { Code } from '@/components/ui/copy';
import { Confirm, Dialog } from '@/components/ui/dialog';
import { Field, Form, TextArea, type Values } from '@/components/ui/form';
import { Loaded } from '@/components/ui/loaded';
import { Badge, Blank } from '@/components/ui/notice';
import { Row, Rows } from '@/components/ui/rows';
import { associationFile, FILE_NAMES } from '@/server/domains/association-files';
import type { Domain } from '@/server/domains/domains';

export function Domains(): ReactNode {
  const { appId } = useApp();
  const domains = useQuery(trpc.domains.list.queryOptions({ appId }));
  const add = (
    <Dialog small tone="primary" opener="Add a domain" title="Add a link domain">
      {(close) => <DomainForm onDone={close} />}
    </Dialog>
  );
  return (
    <Card
      title="Link domains"
      lead="A control can open only a universal link. Verify a domain and point it at Tessera, or download its two files and host them yourself."
      aside={add}
    >
      <Loaded query={domains}>
        {(all) =>
          all.length === 0 ? (
            <Blank title="No link domains" />
          ) : (
            <Rows>
              {all.map((domain) => (
                <DomainRow key={domain.id} domain={domain} />
              ))}
            </Rows>
          )
        }
      </Loaded>
    </Card>
  );
}

function DomainRow({ domain }: { domain: Domain }): ReactNode {
  const { appId } = useApp();
  const { id, host, verifiedAt, fallbackUrl, txtRecord } = domain;
  return (
    <Row
      title={host}
      detail={fallbackUrl ? `Without the app: ${fallbackUrl}` : 'No fallback: a browser gets a 404'}
    >
      {verifiedAt ? (
        <Badge tone="good">Verified</Badge>
      ) : (
        <Confirm
          small
          tone="primary"
          action="Verify"
          title={`Verify ${host}`}
          onConfirm={() => change(api.domains.verify.mutate({ appId, id }))}
        >
          <p>Add a TXT record with this name and value to your DNS, and leave it there.</p>
          <Code text={txtRecord.name} what="Record name" />
          <Code text={txtRecord.value} what="Record value" />
        </Confirm>
      )}
      <Dialog small opener="Files" title={`Files for ${host}`}>
        {() => <Files domain={domain} />}
      </Dialog>
      <Dialog small opener="Edit" title={`Edit ${host}`}>
        {(close) => <DomainForm domain={domain} onDone={close} />}
      </Dialog>
      <Confirm
        small
        action="Remove"
        title={`Remove ${host}?`}
        onConfirm={() => change(api.domains.remove.mutate({ appId, id }))}
      >
        Tessera stops serving its files and its fallback. Point its DNS elsewhere first.
      </Confirm>
    </Row>
  );
}

function Files({ domain }: { domain: Domain }): ReactNode {
  return FILE_NAMES.map((name) => {
    const text = associationFile(name, domain);
    return (
      <div key={name} className="grid gap-2">
        <div className="flex items-center justify-between gap-2">
          <h3 className="font-medium">/.well-known/{name}</h3>
          {/* As JSON, browsers would add an extension that Apple's file must not have. */}
          <a
            download={name}
            aria-label={`Download ${name}`}
            href={`data:application/octet-stream,${encodeURIComponent(text)}`}
            className={buttonClass({ small: true })}
          >
            Download
          </a>
        </div>
        <Code text={text} what={name} />
      </div>
    );
  });
}

function DomainForm({ domain, onDone }: { domain?: Domain; onDone: () => void }): ReactNode {
  const { appId } = useApp();
  async function save({ text }: Values): Promise<void> {
    const fields = {
      appId,
      appleAppIds: text('appleAppIds'),
      androidPackage: text('androidPackage'),
      androidFingerprints: text('androidFingerprints'),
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
