import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Card } from '@/components/ui/card';
import { Badge } from '@/components/ui/notice';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Row, Rows } from '@/components/ui/rows';
import type { ListedMember } from '@/server/accounts/teams/members';
import { isActiveOwner, isAtLeast } from '@/server/accounts/teams/roles';
import type { TeamWithApps } from '@/server/accounts/teams/workspace';
import { ChangeRole, HandOver, Leave, Remove } from './member-actions';

interface MembersProps {
  team: TeamWithApps;
  me: ListedMember | undefined;
  members: UseQueryResult<ListedMember[], unknown>;
}

export function Members({ team, me, members }: MembersProps): ReactNode {
  return (
    <Card title="Members">
      <QueryBoundary query={members}>
        {(all) => (
          <Rows>
            {all.map((member) => {
              const isLastOwner = isActiveOwner(member) && all.filter(isActiveOwner).length === 1;
              const isMe = member.id === me?.id;
              return (
                <Row
                  key={member.id}
                  title={
                    <>
                      {member.email} <Badge>{member.role}</Badge>{' '}
                      {member.disabled && <Badge tone="bad">disabled</Badge>}
                    </>
                  }
                  detail={
                    isMe && isLastOwner && 'A team needs an owner, so you can leave once it has another.'
                  }
                >
                  {isMe && !isLastOwner && <Leave team={team} member={member} />}
                  {me && !isMe && me.role !== 'viewer' && isAtLeast(me.role, member.role) && (
                    <>
                      <ChangeRole me={me} member={member} />
                      {me.role === 'owner' && !member.disabled && <HandOver me={me} member={member} />}
                      <Remove team={team} member={member} />
                    </>
                  )}
                </Row>
              );
            })}
          </Rows>
        )}
      </QueryBoundary>
    </Card>
  );
}
