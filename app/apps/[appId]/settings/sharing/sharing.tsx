'use client';

import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { api, change, trpc } from '@/components/api';
import { formatDate } from '@/components/format';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { Confirm, Dialog, ShownOnce } from '@/components/ui/dialog';
import { Field, Form } from '@/components/ui/form';
import { EmptyState } from '@/components/ui/notice';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Row, Rows } from '@/components/ui/rows';

const WARNING =
  "Whoever has a share link can read all of this app's reports, with no account. That includes revenue, the values of traits and configurations, the names and destinations of tapped links, any destinations that taps have recorded, experiments, alerts and screenshots. They see no raw events, user or device ids, link tokens or keys.";

export function Sharing(): ReactNode {
  const { appId } = useApp();
  const links = useQuery(trpc.keys.shareLinks.queryOptions({ appId }));
  const create = (
    <Dialog small tone="primary" trigger="New share link" title="New share link">
      {() => <NewShareLink />}
    </Dialog>
  );
  return (
    <Card title="Share links" lead={WARNING} aside={create}>
      <QueryBoundary query={links}>
        {(all) =>
          all.length === 0 ? (
            <EmptyState title="Nothing is shared" />
          ) : (
            <Rows>
              {all.map(({ id, name, createdAt }) => (
                <Row
                  key={id}
                  title={<bdi>{name}</bdi>}
                  detail={`Created ${formatDate(createdAt, { year: true })}`}
                >
                  <Confirm
                    small
                    action="Revoke"
                    title={`Revoke ${name}?`}
                    done={`The share link for ${name} was revoked.`}
                    onConfirm={() => change(api.keys.revokeShareLink.mutate({ appId, id }))}
                  >
                    The link made on {formatDate(createdAt, { year: true })} stops working at once, also in
                    pages that are open. This cannot be undone.
                  </Confirm>
                </Row>
              ))}
            </Rows>
          )
        }
      </QueryBoundary>
    </Card>
  );
}

function NewShareLink(): ReactNode {
  const { appId } = useApp();
  const [link, setLink] = useState<string>();
  if (link) {
    return (
      <>
        <p>Copy the link now. It is not shown again.</p>
        <ShownOnce text={link} what="Share link" />
      </>
    );
  }
  return (
    <Form
      submit="Create link"
      onSubmit={async ({ text }) =>
        setLink(await change(api.keys.createShareLink.mutate({ appId, name: text('name') })))
      }
    >
      <p>{WARNING}</p>
      <Field name="name" label="Who it is for" placeholder="The design agency" required />
    </Form>
  );
}
