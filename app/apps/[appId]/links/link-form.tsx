'use client';

import { type ReactNode, useState } from 'react';
import { api, change } from '@/components/api';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { Code } from '@/components/ui/copy';
import { Field, Form, type Values } from '@/components/ui/form';
import type { LinkView } from '@/server/links/link-view';

export function LinkForm(): ReactNode {
  const { appId } = useApp();
  const [link, setLink] = useState<LinkView>();
  async function issue({ text }: Values): Promise<void> {
    const fields = { destination: text('destination'), kind: text('kind'), region: text('region') };
    setLink((await change(api.links.issue.mutate({ appId, ...fields }))).link);
  }
  return (
    <Card title="New link">
      <Form submit="Issue link" onSubmit={issue}>
        <div className="grid gap-4 sm:grid-cols-3">
          <Field name="destination" label="Destination" placeholder="myapp://stock/AAPL" required />
          <Field name="kind" label="Kind" hint="As in your widget's configuration." required />
          <Field name="region" label="Region" hint="Optional, such as row-1." />
        </div>
      </Form>
      {link && <Code text={link.url ?? link.token} what={link.url ? 'Signed URL' : 'Token'} />}
    </Card>
  );
}
