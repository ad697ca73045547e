'use client';

import type { ReactNode } from 'react';
import { CenteredLayout } from '@/components/shell/centered-layout';
import { Button } from '@/components/ui/button';

export default function ErrorPage(): ReactNode {
  return (
    <CenteredLayout
      title="This page did not load"
      lead="The database may be away. The server log has the details."
    >
      <Button onClick={() => location.reload()}>Try again</Button>
    </CenteredLayout>
  );
}
