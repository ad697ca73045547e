import { useMutation, useQuery } from '@tanstack/react-query';
import { Download, Info, Table2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { metricOf } from '@/server/analytics/reports/metrics';
import { curlGet } from '../shell-quote';
import { Button } from '../ui/button';
import { Code } from '../ui/copy';
import { DataTable } from '../ui/data-table';
import { Dialog } from '../ui/dialog';
import { ProblemText } from '../ui/notice';
import { QueryBoundary } from '../ui/query-boundary';
import type { Table } from '../ui/table';
import { EVERY_ROW, reportTable } from './report-table';
import { useSource } from './source';
import type { ReportQuery } from './use-report';

export interface CardData {
  /** Below the source's address in the API, with its query. */
  path: string;
  csv: () => Promise<string>;
  table: () => Promise<Table>;
}

export interface Term {
  title: string;
  description: string;
}

/** A card's rows and CSV, what its numbers mean, and the API calls behind them. */
export function CardTools({
  title,
  terms,
  sources,
}: {
  title: string;
  terms: Term[];
  sources: CardData[];
}): ReactNode {
  const { apiUrl } = useSource();
  const download = useMutation({
    async mutationFn() {
      for (const { csv } of sources)
        save(await csv(), `${title.toLowerCase().replace(/[^\p{L}\d]+/gu, '-')}.csv`);
    },
  });
  return (
    <>
      <ProblemText error={download.error} />
      {sources.length > 0 && (
        <Dialog
          small
          wide
          tone="quiet"
          label={`All rows of ${title}`}
          trigger={<Table2 size={14} />}
          title={title}
        >
          {() => sources.map((data) => <AllRows key={data.path} title={title} {...data} />)}
        </Dialog>
      )}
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
              <Code key={path} what="API call" text={curlGet(apiUrl + path)} />
            ))}
          </>
        )}
      </Dialog>
    </>
  );
}

function AllRows({ title, path, table }: CardData & { title: string }): ReactNode {
  const query = useQuery({ queryKey: ['rows', useSource().id, path], queryFn: table, gcTime: 0 });
  return <QueryBoundary query={query}>{(rows) => <DataTable title={title} table={rows} />}</QueryBoundary>;
}

export function ReportTools({ title, reports }: { title: string; reports: ReportQuery[] }): ReactNode {
  const source = useSource();
  const metrics = new Set(reports.flatMap(({ spec }) => spec.metrics));
  const sources = reports
    .filter(({ conflict }) => !conflict)
    .map(({ query, spec }): CardData => ({
      path: `/report?${query}`,
      csv: () => source.csv(query),
      async table() {
        const params = new URLSearchParams(query);
        params.set('limit', String(EVERY_ROW));
        return reportTable(spec, await source.run(params.toString()), source);
      },
    }));
  return <CardTools title={title} terms={[...metrics].map(metricOf)} sources={sources} />;
}

function save(text: string, name: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'text/csv' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
