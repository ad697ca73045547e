import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { api, change, trpc } from '@/components/api';
import { plural } from '@/components/format';
import { LabelList } from '@/components/label-list';
import { ReportTools } from '@/components/report/card-tools';
import { everyRow, textColumn } from '@/components/report/report-table';
import type { ReportSource } from '@/components/report/source';
import { type ReportData, useReport } from '@/components/report/use-report';
import { useViewLink } from '@/components/report/view';
import { useApp } from '@/components/shell/app-context';
import { Button, ButtonLink } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { Confirm, Dialog } from '@/components/ui/dialog';
import { Field, Form, type Values } from '@/components/ui/form';
import { Badge, EmptyState } from '@/components/ui/notice';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Row, Rows } from '@/components/ui/rows';
import type { Table } from '@/components/ui/table';
import type { LinkView } from '@/server/links/link-view';
import { LinkCode, Warnings } from './link-code';

const INITIAL_ROWS = 8;

export function LinkList(): ReactNode {
  const { appId, canEdit } = useApp();
  const links = useQuery(trpc.links.list.queryOptions({ appId }));
  const report = useReport({ metrics: ['taps'], by: ['link'] });
  const taps = report.answer && new Map(report.answer.rows.map((row) => [row.link, Number(row.taps)]));
  const [search, setSearch] = useState('');
  const [showAll, setShowAll] = useState(false);
  const matches = ({ name, kind, region, destination }: LinkView): boolean =>
    [name, kind, region, destination].join(' ').toLowerCase().includes(search.trim().toLowerCase());
  const namedRows = async (data: ReportData, source: ReportSource): Promise<Table> => {
    const { columns, rows } = await everyRow(data, source);
    const byId = new Map(links.data?.map((link) => [link.id, link]));
    return {
      columns: [textColumn('name', 'Name'), textColumn('destination', 'Destination'), ...columns],
      rows: rows.map((row) => {
        const link = byId.get(String(row.link));
        return { ...row, name: link?.name ?? '', destination: link?.destination ?? '' };
      }),
    };
  };

  const tools = (
    <>
      <input
        type="search"
        aria-label="Search links"
        placeholder="Search"
        className="control h-7 w-36 text-xs"
        onChange={(event) => setSearch(event.target.value)}
      />
      <ReportTools title="Taps by link" report={report} table={namedRows} />
    </>
  );
  return (
    <Card
      title="Issued links"
      lead={'message' in report.state && `Taps are not shown. ${report.state.message}`}
      aside={tools}
    >
      <QueryBoundary query={links}>
        {(all) => {
          const found = all.filter(matches).reverse();
          if (all.length === 0)
            return (
              <EmptyState
                title="No links yet"
                text={`${canEdit ? 'Issue' : 'An admin can issue'} one for each widget kind, or for each region of one.`}
              />
            );
          if (found.length === 0)
            return <EmptyState title="No link matches" text="Search by name, kind, region or destination." />;
          return (
            <>
              <Rows>
                {found.slice(0, showAll ? undefined : INITIAL_ROWS).map((link) => (
                  <LinkRow key={link.id} link={link} taps={taps && (taps.get(link.id) ?? 0)} />
                ))}
              </Rows>
              {!showAll && found.length > INITIAL_ROWS && (
                <Button onClick={() => setShowAll(true)}>Show all {found.length}</Button>
              )}
            </>
          );
        }}
      </QueryBoundary>
    </Card>
  );
}

function LinkRow({ link, taps }: { link: LinkView; taps: number | undefined }): ReactNode {
  const [{ appId, canEdit }, viewLink] = [useApp(), useViewLink()];
  const { id, name, destination, kind, surface, family, region, variant, config } = link;
  const title = name ?? destination;
  return (
    <Row
      title={<bdi>{title}</bdi>}
      detail={
        <>
          <LabelList labels={{ to: name && destination, kind, surface, family, region, variant, config }} />
          {!link.revokedAt && <Warnings warnings={link.warnings} />}
        </>
      }
    >
      {taps !== undefined && (
        <ButtonLink
          small
          tone="quiet"
          title="Chart these taps"
          href={viewLink('', { link: id, metric: 'taps' })}
        >
          {plural(taps, 'tap')}
        </ButtonLink>
      )}
      {link.revokedAt ? (
        <Badge tone="bad">Revoked</Badge>
      ) : (
        <Dialog small trigger="Copy" title={title}>
          {() => <LinkCode link={link} />}
        </Dialog>
      )}
      {canEdit && !link.revokedAt && <Rename link={link} />}
      {canEdit && !link.revokedAt && (
        <Confirm
          small
          action="Revoke"
          title={`Revoke ${title}?`}
          onConfirm={() => change(api.links.revoke.mutate({ appId, linkId: id }))}
        >
          The link still opens your app, but taps on it no longer count. This cannot be undone.
        </Confirm>
      )}
    </Row>
  );
}

function Rename({ link }: { link: LinkView }): ReactNode {
  const { appId } = useApp();
  async function save({ edited }: Values): Promise<void> {
    const name = edited('name');
    if (name !== undefined) await change(api.links.rename.mutate({ appId, linkId: link.id, name }));
  }
  return (
    <Dialog small trigger="Rename" title={`Rename ${link.name ?? link.destination}`}>
      {(close) => (
        <Form submit="Save" onSubmit={(values) => save(values).then(close)}>
          <Field
            name="name"
            label="Name"
            defaultValue={link.name ?? ''}
            hint="For lists and generated constants. The URL stays as it is."
          />
        </Form>
      )}
    </Dialog>
  );
}
