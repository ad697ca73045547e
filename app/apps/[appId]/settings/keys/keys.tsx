'use client';

import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { trpc } from '@/components/api';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { Code } from '@/components/ui/copy';
import { Loaded } from '@/components/ui/loaded';
import { ApiKeys } from './api-keys';

export function Keys(): ReactNode {
  const { appId, canEdit } = useApp();
  const keys = useQuery(trpc.keys.sdkKeys.queryOptions({ appId }));
  return (
    <>
      <Card
        title="SDK key"
        lead="It ships inside your app, so it is public. It can send this app's events and fetch its links, and nothing else."
      >
        <Loaded query={keys}>
          {(all) => all.map(({ key }) => <Code key={key} text={key} what="SDK key" />)}
        </Loaded>
      </Card>
      {canEdit && <ApiKeys />}
    </>
  );
}
