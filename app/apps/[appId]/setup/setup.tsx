'use client';

import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { trpc } from '@/components/api';
import { useApp } from '@/components/shell/app-context';
import { Page } from '@/components/shell/page';
import { ButtonLink } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { Loaded } from '@/components/ui/loaded';
import { CurlExamples } from './curl-examples';

export function Setup(): ReactNode {
  const { appId, base, serverUrl } = useApp();
  const keys = useQuery(trpc.keys.sdkKeys.queryOptions({ appId }));
  const links = useQuery(trpc.links.list.queryOptions({ appId }));
  const link = links.data?.findLast(
    ({ url, revokedAt, surface }) => url && !revokedAt && surface === 'widget',
  );
  return (
    <Page title="Set-up" lead="Send a few events from a terminal, and watch them reach the overview.">
      <Card
        title="Send events"
        lead={link ? 'The tap uses your newest signed link.' : 'The tap is unsigned until you issue a link.'}
        aside={
          <ButtonLink small href={`${base}/links`}>
            Issue a link
          </ButtonLink>
        }
      >
        <Loaded query={keys}>
          {([newest]) => newest && <CurlExamples serverUrl={serverUrl} sdkKey={newest.key} link={link} />}
        </Loaded>
      </Card>
    </Page>
  );
}
