'use client';

import { useQuery } from '@tanstack/react-query';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { api, change, trpc } from '@/components/api';
import { DeleteCard } from '@/components/delete-card';
import { LostTeam } from '@/components/lost-team';
import { Page } from '@/components/shell/page';
import { announce } from '@/components/ui/announcement';
import { ButtonLink } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { Counted } from '@/components/ui/counted';
import { Confirm } from '@/components/ui/dialog';
import { Field, type Values } from '@/components/ui/form';
import type { Team } from '@/server/accounts/teams/teams';
import type { TeamWithApps } from '@/server/accounts/teams/workspace';
import { AuditLog } from './audit-log';
import { Invitations } from './invitations';
import { Members } from './members';
import { Usage } from './usage';

export function TeamSettings({ team, email }: { team: TeamWithApps; email: string }): ReactNode {
  const { id: teamId, name } = team;
  const members = useQuery(trpc.teams.members.queryOptions({ teamId }));
  const me = members.data?.find((member) => member.email === email);
  // The list is fetched again while the page is open, so it knows of a new role first.
  const role = me?.role ?? team.role;
  const isAdmin = role !== 'viewer';
  return (
    <Page title={<bdi>{name}</bdi>} aside={isAdmin && <Rename team={team} />}>
      {team.apps.length === 0 && <NoApps teamId={teamId} isAdmin={isAdmin} />}
      <Members team={team} me={me} members={members} />
      {isAdmin && <Invitations team={{ ...team, role }} />}
      <Usage teamId={teamId} />
      {isAdmin && <AuditLog teamId={teamId} />}
      {role === 'owner' && (
        <DeleteCard
          thing="team"
          name={name}
          lead="Its apps, events and keys are deleted for good."
          next="/account"
          onDelete={() => api.teams.delete.mutate({ teamId })}
        >
          <Counted count={() => api.teams.contents.query({ teamId })}>
            {(contents) => <LostTeam name={name} contents={contents} />}
          </Counted>
        </DeleteCard>
      )}
    </Page>
  );
}

function Rename({ team }: { team: Team }): ReactNode {
  const router = useRouter();
  async function submit({ edited }: Values): Promise<void> {
    const name = edited('name');
    if (name === undefined) return;
    await change(api.teams.rename.mutate({ teamId: team.id, name }));
    router.refresh();
    announce('The team was renamed.');
  }
  return (
    <Confirm tone="plain" action="Rename" title="Rename the team" onConfirm={submit}>
      <Field name="name" label="Name" defaultValue={team.name} required />
    </Confirm>
  );
}

function NoApps({ teamId, isAdmin }: { teamId: string; isAdmin: boolean }): ReactNode {
  const add = (
    <ButtonLink small tone="primary" href={`/new?team=${teamId}`}>
      Add an app
    </ButtonLink>
  );
  return (
    <Card
      title="This team has no apps yet"
      lead={!isAdmin && 'Once an admin or owner adds one, you will find it under Apps.'}
      aside={isAdmin && add}
    />
  );
}
