'use client';

import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { trpc } from '@/components/api';
import { useChoice } from '@/components/report/view';
import { useApp } from '@/components/shell/app-context';
import { Page } from '@/components/shell/page';
import { SDK_NAMES, setupSteps, type Sdk } from '@/components/snippets';
import { Card } from '@/components/ui/card';
import { Code } from '@/components/ui/copy';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Tabs } from '@/components/ui/tabs';
import { Checklist } from './checklist';
import { CurlExamples } from './curl-examples';
import { Phone } from './phone';

export function Setup(): ReactNode {
  const { appId } = useApp();
  const keys = useQuery(trpc.keys.sdkKeys.queryOptions({ appId }));
  return (
    <Page
      title="Set-up"
      lead="From nothing to a counted tap, in an app, from a terminal or on the phone drawn here."
    >
      <QueryBoundary query={keys}>
        {([newest]) =>
          newest && (
            <div className="grid grid-cols-1 items-start gap-4 lg:grid-cols-[minmax(0,1fr)_21rem]">
              <div className="grid grid-cols-1 gap-4">
                <Checklist />
                <Snippets sdkKey={newest.key} />
                <Terminal sdkKey={newest.key} />
              </div>
              <Phone sdkKey={newest.key} />
            </div>
          )
        }
      </QueryBoundary>
    </Page>
  );
}

function Snippets({ sdkKey }: { sdkKey: string }): ReactNode {
  const { serverUrl } = useApp();
  const [sdk = 'swift', choose] = useChoice('sdk', Object.keys(SDK_NAMES) as Sdk[]);
  return (
    <Card title="Add the SDK" aside={<Tabs label="SDK" options={SDK_NAMES} value={sdk} onChoose={choose} />}>
      {setupSteps(serverUrl, sdkKey)[sdk].map(({ title, code }, index) => (
        <div key={title} className="grid gap-1.5">
          <h3 className="font-medium">
            {index + 1}. {title}
          </h3>
          <Code text={code} what={title} />
        </div>
      ))}
    </Card>
  );
}

function Terminal({ sdkKey }: { sdkKey: string }): ReactNode {
  const { appId, serverUrl } = useApp();
  const links = useQuery(trpc.links.list.queryOptions({ appId }));
  const link = links.data?.findLast(
    ({ url, revokedAt, surface }) => url && !revokedAt && surface === 'widget',
  );
  return (
    <Card
      title="Or send events from a terminal"
      lead="The tap uses your newest link, and is unsigned if you have none."
    >
      <CurlExamples serverUrl={serverUrl} sdkKey={sdkKey} link={link} />
    </Card>
  );
}
