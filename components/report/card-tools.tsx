import { useMutation } from '@tanstack/react-query';
import { Download, Info } from 'lucide-react';
import type { ReactNode } from 'react';
import { metricOf } from '@/server/analytics/reports/metrics';
import { api } from '../api';
import { curlGet } from '../shell-quote';
import { useApp } from '../shell/app-context';
import { Button } from '../ui/button';
import { Code } from '../ui/copy';
import { Dialog } from '../ui/dialog';
import { ProblemText } from '../ui/notice';
import type { ReportQuery } from './use-report';

export interface Source {
  /** Below the app's path in the API, with its query. */
  path: string;
  csv: () => Promise<string>;
}

export interface Term {
  title: string;
  description: string;
}

/** A card's CSV, what its numbers mean, and the API calls behind them. */
export function CardTools({
  title,
  terms,
  sources,
}: {
  title: string;
  terms: Term[];
  sources: Source[];
}): ReactNode {
  const { appId, serverUrl } = useApp();
  const download = useMutation({
    async mutationFn() {
      for (const { csv } of sources)
        save(await csv(), `${title.toLowerCase().replace(/[^\p{L}\d]+/gu, '-')}.csv`);
    },
  });
  return (
    <>
      <ProblemText error={download.error} />
      <Button
        small
        tone="quiet"
        title="Download CSV"
        aria-label={`Download ${title} as CSV`}
        disabled={sources.length === 0}
        onClick={() => download.mutate()}
      >
        <Download size={14} />
      </Button>
      <Dialog small tone="quiet" label={`About ${title}`} trigger={<Info size={14} />} title={title}>
        {() => (
          <>
            <dl className="grid gap-3">
              {terms.map((term) => (
                <div key={term.title}>
                  <dt className="font-medium">{term.title}</dt>
                  <dd className="text-muted">{term.description}</dd>
                </div>
              ))}
            </dl>
            {sources.map(({ path }) => (
              <Code key={path} what="API call" text={curlGet(`${serverUrl}/api/v1/apps/${appId}${path}`)} />
            ))}
          </>
        )}
      </Dialog>
    </>
  );
}

export function ReportTools({ title, reports }: { title: string; reports: ReportQuery[] }): ReactNode {
  const { appId } = useApp();
  const metrics = new Set(reports.flatMap(({ spec }) => spec.metrics));
  const sources = reports
    .filter(({ conflict }) => !conflict)
    .map(({ query }) => ({ path: `/report?${query}`, csv: () => api.reports.csv.query({ appId, query }) }));
  return <CardTools title={title} terms={[...metrics].map(metricOf)} sources={sources} />;
}

function save(text: string, name: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'text/csv' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
