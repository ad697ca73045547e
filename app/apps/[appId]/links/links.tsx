'use client';

import type { ReactNode } from 'react';
import { Columns, ViewControls } from '@/components/report/report-page';
import { useApp } from '@/components/shell/app-context';
import { Page } from '@/components/shell/page';
import { Inspector } from './inspector';
import { LinkForm } from './link-form';
import { LinkList } from './link-list';
import { SigningKeys } from './signing-keys';

export function Links(): ReactNode {
  const { canEdit } = useApp();
  return (
    <Page title="Links" aside={<ViewControls />}>
      {canEdit && <LinkForm />}
      <LinkList />
      <Columns>
        <Inspector />
        <SigningKeys />
      </Columns>
    </Page>
  );
}
