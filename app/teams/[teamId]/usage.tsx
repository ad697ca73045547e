import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { trpc } from '@/components/api';
import { formatMonth, formatValue } from '@/components/format';
import { Card } from '@/components/ui/card';
import { Badge, EmptyState } from '@/components/ui/notice';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Row, Rows } from '@/components/ui/rows';
import { monthOf } from '@/server/platform/time/days';

function describeCap(cap: number | undefined): string {
  if (cap === undefined) return '';
  if (cap === 0) return 'There is no cap.';
  return `Past ${formatValue(cap)} in a month, devices are told to keep their events and try later.`;
}

export function Usage({ teamId }: { teamId: string }): ReactNode {
  const usage = useQuery(trpc.teams.usage.queryOptions({ teamId }));
  return (
    <Card
      title="Events a month"
      lead={`By when they arrived, in UTC. Simulated events do not count. ${describeCap(usage.data?.cap)}`}
    >
      <QueryBoundary query={usage}>
        {({ months, cap }) =>
          months.length === 0 ? (
            <EmptyState title="No events yet" />
          ) : (
            <Rows>
              {months.map(({ month, events }) => (
                <Row key={month} title={formatMonth(`${month}-01`)}>
                  {month === monthOf(usage.dataUpdatedAt) && cap > 0 && events >= cap && (
                    <Badge tone="bad">Cap reached</Badge>
                  )}
                  <span className="tabular-nums">{formatValue(events)}</span>
                </Row>
              ))}
            </Rows>
          )
        }
      </QueryBoundary>
    </Card>
  );
}
