import { useQuery } from '@tanstack/react-query';
import { Download, Info, Table2 } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import { metricOf } from '@/server/analytics/reports/metrics';
import { curlGet } from '../shell-quote';
import { Button, isRepeatClick } from '../ui/button';
import { Code } from '../ui/copy';
import { DataTable } from '../ui/data-table';
import { Dialog } from '../ui/dialog';
import { ProblemText } from '../ui/notice';
import { QueryBoundary } from '../ui/query-boundary';
import { saveFile } from '../ui/save-file';
import type { Table } from '../ui/table';
import { useAction } from '../ui/use-action';
import { csvName, tableCsv } from './card-file';
import { type ReportSource, useSource } from './source';
import type { ReportData, ReportQuery, Reports } from './use-report';
import { useOwnKind, useView } from './view';

export interface Term {
  title: string;
  description: string;
}

type GetTable = () => Table | Promise<Table>;

interface CardToolsProps {
  title: string;
  terms: Term[];
  /** The API calls, below the source's address. */
  paths: string[];
  /** What the card shows. Undefined while it has no answer. */
  table: GetTable | undefined;
  days?: { from: string; to: string };
}

/** A card's rows and CSV, what its numbers mean, and the API calls behind them. */
export function CardTools({ title, terms, paths, table, days }: CardToolsProps): ReactNode {
  const [{ name, apiUrl }, { debug }, kind] = [useSource(), useView(), useOwnKind()];
  const download = useAction(
    async (getTable: GetTable) =>
      saveFile(
        [tableCsv(await getTable())],
        csvName([name, kind, title, debug ? 'debug' : undefined], days),
        'text/csv',
      ),
    { readOnly: true },
  );
  return (
    <>
      <ProblemText error={download.error} />
      {table ? (
        <Dialog
          small
          wide
          tone="quiet"
          label={`All rows of ${title}`}
          trigger={<Table2 size={14} />}
          title={title}
        >
          {() => <AllRows title={title} table={table} />}
        </Dialog>
      ) : (
        <Button small disabled tone="quiet" aria-label={`All rows of ${title}`}>
          <Table2 size={14} />
        </Button>
      )}
      <Button
        small
        tone="quiet"
        title="Download CSV"
        aria-label={`Download ${title} as CSV`}
        disabled={!table}
        onClick={(event) => isRepeatClick(event) || (table && download.run(table))}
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
            {paths.map((path) => (
              <Code key={path} what="API call" text={curlGet(apiUrl + path)} />
            ))}
          </>
        )}
      </Dialog>
    </>
  );
}

function AllRows({ title, table }: { title: string; table: GetTable }): ReactNode {
  const query = useQuery({ queryKey: ['rows', useId()], queryFn: async () => table(), gcTime: 0 });
  return <QueryBoundary query={query}>{(rows) => <DataTable title={title} table={rows} />}</QueryBoundary>;
}

export interface ReportToolsProps<T> {
  title: string;
  report: ReportQuery<T>;
  /** What the card shows, as rows. */
  table: (data: T, source: ReportSource) => Table | Promise<Table>;
}

export function ReportTools<T extends ReportData | Reports>({
  title,
  report: { specs, queries, answer },
  table,
}: ReportToolsProps<T>): ReactNode {
  const source = useSource();
  const reports: Reports = [answer ?? []].flat();
  return (
    <CardTools
      title={title}
      terms={[...new Set(specs.flatMap(({ metrics }) => metrics))].map(metricOf)}
      paths={queries.map((query) => `/report?${query}`)}
      table={answer && (() => table(answer, source))}
      days={reports.find(Boolean)?.meta}
    />
  );
}
