import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { trpc } from '@/components/api';
import { formatDate } from '@/components/format';
import { Button } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { EmptyState } from '@/components/ui/notice';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Row, Rows } from '@/components/ui/rows';

export function AuditLog({ teamId }: { teamId: string }): ReactNode {
  const [page, setPage] = useState(0);
  const log = useQuery(
    trpc.teams.audit.queryOptions({ teamId, page }, { placeholderData: keepPreviousData }),
  );
  const paging = (
    <>
      {page > 0 && (
        <Button small onClick={() => setPage(page - 1)}>
          Newer
        </Button>
      )}
      {log.data?.hasMore && (
        <Button small onClick={() => setPage(page + 1)}>
          Older
        </Button>
      )}
    </>
  );
  return (
    <Card
      title="Audit log"
      lead="Every change to the team and its apps, from the dashboard or the API."
      aside={paging}
    >
      <QueryBoundary query={log}>
        {({ entries }) =>
          entries.length === 0 ? (
            <EmptyState title="No changes yet" />
          ) : (
            <Rows>
              {entries.map(({ id, at, actor, action, detail }) => (
                <Row key={id} title={action} detail={[actor, detail].filter(Boolean).join(' · ')}>
                  <time className="text-xs text-muted">{`${formatDate(at, { year: true })}, ${at.slice(11, 16)} UTC`}</time>
                </Row>
              ))}
            </Rows>
          )
        }
      </QueryBoundary>
    </Card>
  );
}
