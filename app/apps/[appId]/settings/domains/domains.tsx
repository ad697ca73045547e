'use client';

import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, change, trpc } from '@/components/api';
import { plural } from '@/components/format';
import { useApp } from '@/components/shell/app-context';
import { buttonClass } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { Code } from '@/components/ui/copy';
import { Counted } from '@/components/ui/counted';
import { Confirm, Dialog } from '@/components/ui/dialog';
import { Badge, EmptyState } from '@/components/ui/notice';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Row, Rows } from '@/components/ui/rows';
import { associationFile, FILE_NAMES } from '@/server/links/domains/association-files';
import type { Domain } from '@/server/links/domains/domains';
import { DomainForm } from './domain-form';

export function Domains(): ReactNode {
  const { appId } = useApp();
  const domains = useQuery(trpc.domains.list.queryOptions({ appId }));
  const add = (
    <Dialog small tone="primary" trigger="Add a domain" title="Add a link domain">
      {(close) => <DomainForm onDone={close} />}
    </Dialog>
  );
  return (
    <Card
      title="Link domains"
      lead="A control can open only a universal link. Verify a domain and point it at Tessera, or download its two files and host them yourself."
      aside={add}
    >
      <QueryBoundary query={domains}>
        {(all) =>
          all.length === 0 ? (
            <EmptyState title="No link domains" />
          ) : (
            <Rows>
              {all.map((domain) => (
                <DomainRow key={domain.id} domain={domain} />
              ))}
            </Rows>
          )
        }
      </QueryBoundary>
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
      <Dialog small trigger="Files" title={`Files for ${host}`}>
        {() => <Files domain={domain} />}
      </Dialog>
      <Dialog small trigger="Edit" title={`Edit ${host}`}>
        {(close) => <DomainForm domain={domain} onDone={close} />}
      </Dialog>
      <Confirm
        small
        action="Remove"
        title={`Remove ${host}?`}
        done={`${host} was removed.`}
        onConfirm={() => change(api.domains.remove.mutate({ appId, id }))}
      >
        <p>
          Tessera stops serving its files and its fallback, and forgets its settings. Point its DNS elsewhere
          first.
        </p>
        <Counted count={() => api.links.list.query({ appId })}>
          {(links) => {
            const affected = links.filter(
              ({ destination, revokedAt }) => !revokedAt && isOn(host, destination),
            );
            return (
              <p className="font-medium">
                This app has {plural(affected.length, 'link')} on {host}.
                {affected.length > 0 && ' Links there open the app only while someone serves those files.'}
              </p>
            );
          }}
        </Counted>
      </Confirm>
    </Row>
  );
}

function isOn(host: string, destination: string): boolean {
  const url = destination.replace(/\*$/, '');
  return URL.canParse(url) && new URL(url).hostname === host;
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
