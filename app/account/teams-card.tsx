import type { ReactNode } from 'react';
import { plural } from '@/components/format';
import { ButtonLink } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { EmptyState } from '@/components/ui/notice';
import { Row, Rows } from '@/components/ui/rows';
import type { Invitation } from '@/server/accounts/teams/open-invitations';
import type { Workspace } from '../visitor';

export function TeamsCard({
  workspace: { teams, mayAddApps },
  invitations,
}: {
  workspace: Workspace;
  invitations: Invitation[];
}): ReactNode {
  const add = (
    <ButtonLink small href="/new">
      New app or team
    </ButtonLink>
  );
  return (
    <Card title="Teams" aside={mayAddApps && add}>
      {teams.length + invitations.length === 0 ? (
        <EmptyState title="You are in no team" text="An admin of a team can invite you." />
      ) : (
        <Rows>
          {teams.map(({ id, name, role, apps }) => (
            <Row key={id} title={<bdi>{name}</bdi>} detail={`${role} · ${plural(apps.length, 'app')}`}>
              <ButtonLink small href={`/teams/${id}`}>
                Open
              </ButtonLink>
            </Row>
          ))}
          {invitations.map(({ id, team, role, sender }) => (
            <Row
              key={id}
              title={<bdi>{team}</bdi>}
              detail={`${sender} has invited you as ${role}. To join, open the link in the invitation.`}
            />
          ))}
        </Rows>
      )}
    </Card>
  );
}
