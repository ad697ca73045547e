'use client';

import { type ReactNode, useRef, useState } from 'react';
import { api } from '@/components/api';
import { SampleButton } from '@/components/sample-button';
import { land } from '@/components/ui/announcement';
import { SelectField, Field, Form, type Values } from '@/components/ui/form';
import { ZoneField } from '@/components/ui/zone-field';
import type { Team } from '@/server/accounts/teams/teams';

const NEW_TEAM = '';

export function NewApp({
  teams: existing,
  preferredTeamId,
  mayCreateTeams,
}: {
  teams: Team[];
  preferredTeamId: string | undefined;
  mayCreateTeams: boolean;
}): ReactNode {
  const [teams, setTeams] = useState(existing);
  const [teamId, setTeamId] = useState(
    (existing.find(({ id }) => id === preferredTeamId) ?? existing[0])?.id ?? NEW_TEAM,
  );
  // State would miss what was typed before the script had loaded.
  const teamName = useRef<HTMLInputElement>(null);

  /** A team is made once, even if its app is then refused and sent again. */
  async function chosenTeam(name: string): Promise<string> {
    if (teamId !== NEW_TEAM) return teamId;
    const team = await api.teams.create.mutate({ team: name });
    setTeams([...teams, team]);
    setTeamId(team.id);
    return team.id;
  }

  async function submit({ text }: Values): Promise<void> {
    const fields = { name: text('name'), timezone: text('timezone') };
    const app = await api.apps.create.mutate({ teamId: await chosenTeam(text('team')), ...fields });
    await land(`/apps/${app.id}/setup`, `${app.name} was created.`);
  }

  return (
    <>
      <Form submit="Create app" onSubmit={submit} onChange={({ text }) => setTeamId(text('teamId'))} wide>
        {teams.length > 0 && (
          <SelectField
            key={teams.length}
            name="teamId"
            label="Team"
            defaultValue={teamId}
            options={[
              ...teams.map(({ id, name }) => [id, name] as const),
              ...(mayCreateTeams ? [[NEW_TEAM, 'A new team…'] as const] : []),
            ]}
          />
        )}
        {teamId === NEW_TEAM && <Field name="team" label="Team name" ref={teamName} required />}
        <Field name="name" label="App name" required />
        <ZoneField />
      </Form>
      <div className="grid gap-2 border-t pt-4">
        <p className="text-muted">Or look around first, in an app with 90 days of simulated data.</p>
        <SampleButton teamId={() => chosenTeam(teamName.current?.value.trim() || 'My team')} />
      </div>
    </>
  );
}
