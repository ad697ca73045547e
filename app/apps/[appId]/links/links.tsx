'use client';

import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, change, trpc } from '@/components/api';
import { useApp } from '@/components/shell/app-context';
import { Page } from '@/components/shell/page';
import { Card } from '@/components/ui/card';
import { CopyButton } from '@/components/ui/copy';
import { Confirm } from '@/components/ui/dialog';
import { Loaded } from '@/components/ui/loaded';
import { Badge, Blank } from '@/components/ui/notice';
import { Row, Rows } from '@/components/ui/rows';
import type { LinkView } from '@/server/links/link-view';
import { LinkForm } from './link-form';
import { SigningKeys } from './signing-keys';

export function Links(): ReactNode {
  const { appId, canEdit } = useApp();
  const links = useQuery(trpc.links.list.queryOptions({ appId }));
  return (
    <Page
      title="Links"
      lead="A signed link says which widget was tapped, and where. It shows that your team issued those labels, not that a person tapped."
    >
      {canEdit && <LinkForm />}
      <Card title="Issued links">
        <Loaded query={links}>
          {(all) =>
            all.length === 0 ? (
              <Blank title="No links yet" text="Issue one for each widget kind, or for each region of one." />
            ) : (
              <Rows>
                {all.toReversed().map((link) => (
                  <LinkRow key={link.id} link={link} />
                ))}
              </Rows>
            )
          }
        </Loaded>
      </Card>
      <SigningKeys />
    </Page>
  );
}

function LinkRow({ link }: { link: LinkView }): ReactNode {
  const { appId, canEdit } = useApp();
  const title = link.name ?? [link.kind, link.region].filter(Boolean).join(' · ');
  return (
    <Row title={<bdi>{title}</bdi>} detail={link.destination}>
      {link.revokedAt ? (
        <Badge tone="bad">Revoked</Badge>
      ) : (
        <>
          <CopyButton text={link.url ?? link.token} what={link.url ? 'URL' : 'token'} />
          {canEdit && (
            <Confirm
              small
              action="Revoke"
              title={`Revoke ${title}?`}
              onConfirm={() => change(api.links.revoke.mutate({ appId, linkId: link.id }))}
            >
              The link still opens your app, but taps on it no longer count. This cannot be undone.
            </Confirm>
          )}
        </>
      )}
    </Row>
  );
}
