import { useQuery } from '@tanstack/react-query';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { api, change, trpc } from '@/components/api';
import { Card } from '@/components/ui/card';
import { Confirm } from '@/components/ui/dialog';
import { Badge } from '@/components/ui/notice';
import { QueryBoundary } from '@/components/ui/query-boundary';
import { Row, Rows } from '@/components/ui/rows';
import type { Member } from '@/server/accounts/teams/members';
import type { Team } from '@/server/accounts/teams/teams';
import { RoleField, roleIn } from './role-field';

export function Members({ team, me }: { team: Team; me: string }): ReactNode {
  const members = useQuery(trpc.teams.members.queryOptions({ teamId: team.id }));
  const leave = (
    <Confirm
      small
      action="Leave"
      title={`Leave ${team.name}?`}
      onConfirm={() => api.teams.leave.mutate({ teamId: team.id }).then(() => location.assign('/'))}
    >
      To come back, you will need a new invitation.
    </Confirm>
  );
  return (
    <Card title="Members">
      <QueryBoundary query={members}>
        {(all) => (
          <Rows>
            {all.map((member) => (
              <Row
                key={member.id}
                title={
                  <>
                    {member.email} <Badge>{member.role}</Badge>{' '}
                    {member.disabled && <Badge tone="bad">disabled</Badge>}
                  </>
                }
              >
                {member.email === me ? leave : <MemberActions mine={team.role} member={member} />}
              </Row>
            ))}
          </Rows>
        )}
      </QueryBoundary>
    </Card>
  );
}

function MemberActions({
  mine,
  member: { teamId, email, role },
}: {
  mine: Team['role'];
  member: Member;
}): ReactNode {
  const router = useRouter();
  if (mine === 'viewer' || (role === 'owner' && mine !== 'owner')) return null;
  return (
    <>
      <Confirm
        small
        tone="plain"
        action="Change role"
        title={email}
        onConfirm={(values) => change(api.teams.setRole.mutate({ teamId, email, role: roleIn(values) }))}
      >
        <RoleField chooser={mine} current={role} />
      </Confirm>
      {mine === 'owner' && (
        <Confirm
          small
          tone="plain"
          action="Hand over"
          title={`Hand the team to ${email}?`}
          onConfirm={() => change(api.teams.transfer.mutate({ teamId, email })).then(() => router.refresh())}
        >
          They become an owner, and you an admin.
        </Confirm>
      )}
      <Confirm
        small
        action="Remove"
        title={`Remove ${email}?`}
        onConfirm={() => change(api.teams.remove.mutate({ teamId, email }))}
      >
        They lose access at once. API keys and share links belong to the team, so revoke any that they know.
      </Confirm>
    </>
  );
}
