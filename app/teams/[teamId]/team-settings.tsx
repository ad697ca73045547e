'use client';

import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useRouter } from 'next/navigation';
import { type ReactNode, useState } from 'react';
import { api, change, trpc } from '@/components/api';
import { DeleteCard } from '@/components/delete-card';
import { formatDate, formatMonth, formatValue } from '@/components/format';
import { Page } from '@/components/shell/page';
import { Button } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { Confirm } from '@/components/ui/dialog';
import { Field } from '@/components/ui/form';
import { EmptyState } from '@/components/ui/notice';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Row, Rows } from '@/components/ui/rows';
import type { Team } from '@/server/accounts/teams/teams';
import { Invitations } from './invitations';
import { Members } from './members';

export function TeamSettings({ team, me }: { team: Team; me: string }): ReactNode {
  const router = useRouter();
  const { id: teamId, name, role } = team;
  const rename = (
    <Confirm
      tone="plain"
      action="Rename"
      title="Rename the team"
      onConfirm={({ text }) =>
        change(api.teams.rename.mutate({ teamId, name: text('name') })).then(() => router.refresh())
      }
    >
      <Field name="name" label="Name" defaultValue={name} required />
    </Confirm>
  );
  return (
    <Page title={<bdi>{name}</bdi>} aside={role !== 'viewer' && rename}>
      <Members team={team} me={me} />
      {role !== 'viewer' && <Invitations team={team} />}
      <Usage teamId={teamId} />
      {role !== 'viewer' && <AuditLog teamId={teamId} />}
      {role === 'owner' && (
        <DeleteCard
          thing="team"
          name={name}
          lead="Its apps, events and keys are deleted for good."
          onDelete={() => api.teams.delete.mutate({ teamId })}
        />
      )}
    </Page>
  );
}

function Usage({ teamId }: { teamId: string }): ReactNode {
  const usage = useQuery(trpc.teams.usage.queryOptions({ teamId }));
  const cap = usage.data?.cap;
  return (
    <Card
      title="Events a month"
      lead={`By when they arrived, in UTC. ${cap ? `Past ${formatValue(cap)} in a month, devices are told to keep their events and try later.` : 'There is no cap.'}`}
    >
      <QueryBoundary query={usage}>
        {({ months }) =>
          months.length === 0 ? (
            <EmptyState title="No events yet" />
          ) : (
            <Rows>
              {months.map(({ month, events }) => (
                <Row key={month} title={formatMonth(`${month}-01`)}>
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

function AuditLog({ teamId }: { teamId: string }): ReactNode {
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
