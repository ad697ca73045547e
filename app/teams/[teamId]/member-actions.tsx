import { type ReactNode, useState } from 'react';
import { api, change } from '@/components/api';
import { EndingInvitations } from '@/components/ending-invitations';
import { plural } from '@/components/format';
import { announce, land } from '@/components/ui/announcement';
import { Counted } from '@/components/ui/counted';
import { Confirm } from '@/components/ui/dialog';
import type { Values } from '@/components/ui/form';
import type { Member } from '@/server/accounts/teams/members';
import { mayInvite } from '@/server/accounts/teams/roles';
import type { TeamRole } from '@/server/accounts/teams/teams';
import type { TeamWithApps } from '@/server/accounts/teams/workspace';
import { RoleField, roleIn } from './role-field';

/** Those that the member sent, and could not send in their new role, or with none. */
function LostInvitations({ member, role }: { member: Member; role?: TeamRole }): ReactNode {
  return (
    <Counted count={() => api.teams.invitations.query({ teamId: member.teamId })}>
      {(all) => (
        <EndingInvitations
          invitations={all.filter((each) => each.sender === member.email && !mayInvite(role, each.role))}
        >
          An invitation ends when its sender {role ? 'may no longer give its role' : 'leaves the team'}.
        </EndingInvitations>
      )}
    </Counted>
  );
}

export function ChangeRole({ me, member }: Record<'me' | 'member', Member>): ReactNode {
  const { teamId, email } = member;
  async function submit(values: Values): Promise<void> {
    if (values.edited('role') === undefined) return;
    await change(api.teams.setRole.mutate({ teamId, email, role: roleIn(values) }));
    announce(`${email} now has the role ${roleIn(values)}.`);
  }
  return (
    <Confirm small tone="plain" action="Change role" title={email} onConfirm={submit}>
      <NewRole me={me} member={member} />
    </Confirm>
  );
}

function NewRole({ me, member }: Record<'me' | 'member', Member>): ReactNode {
  const [role, setRole] = useState(member.role);
  return (
    <>
      <RoleField chooser={me.role} current={member.role} onChange={setRole} />
      <LostInvitations member={member} role={role} />
    </>
  );
}

export function HandOver({ me, member: { teamId, email } }: Record<'me' | 'member', Member>): ReactNode {
  return (
    <Confirm
      small
      tone="plain"
      action="Hand over"
      title={`Hand the team to ${email}?`}
      done={`${email} now owns the team, and you are an admin.`}
      onConfirm={() => change(api.teams.transfer.mutate({ teamId, email }))}
    >
      <p>They become an owner, and you an admin. Only an owner can undo that.</p>
      <LostInvitations member={me} role="admin" />
    </Confirm>
  );
}

export function Remove({ team, member }: { team: TeamWithApps; member: Member }): ReactNode {
  const { teamId, email } = member;
  return (
    <Confirm
      small
      action="Remove"
      title={`Remove ${email}?`}
      done={`${email} was removed.`}
      onConfirm={() => change(api.teams.remove.mutate({ teamId, email }))}
    >
      <p>
        They lose access to <AppsOf team={team} /> at once. API keys and share links belong to the team, so
        revoke any that they know.
      </p>
      <LostInvitations member={member} />
    </Confirm>
  );
}

export function Leave({ team, member }: { team: TeamWithApps; member: Member }): ReactNode {
  return (
    <Confirm
      small
      action="Leave"
      title={`Leave ${team.name}?`}
      onConfirm={() =>
        api.teams.leave.mutate({ teamId: team.id }).then(() => land('/account', `You left ${team.name}.`))
      }
    >
      <p>
        You lose access to <AppsOf team={team} />. To come back, you will need a new invitation.
      </p>
      {member.role !== 'viewer' && <LostInvitations member={member} />}
    </Confirm>
  );
}

function AppsOf({ team: { apps } }: { team: TeamWithApps }): ReactNode {
  if (apps.length === 0) return 'the team';
  return (
    <>
      the team and its {plural(apps.length, 'app')} (<bdi>{apps.map(({ name }) => name).join(', ')}</bdi>)
    </>
  );
}
