'use client';

import Link from 'next/link';
import type { ReactNode } from 'react';
import { api } from '@/components/api';
import { DeleteCard } from '@/components/delete-card';
import { EndingInvitations } from '@/components/ending-invitations';
import { plural } from '@/components/format';
import { LostTeam } from '@/components/lost-team';
import { Counted } from '@/components/ui/counted';
import type { AccountDeletion } from '@/server/accounts/teams/delete';
import { CurrentPasswordField } from './password-card';

export function DeleteAccount({ email, hasPassword }: { email: string; hasPassword: boolean }): ReactNode {
  return (
    <DeleteCard
      thing="account"
      name={email}
      lead="Teams with no other member are deleted too, with their apps and events."
      next="/sign-in"
      onDelete={({ text }) => api.account.delete.mutate({ current: text('current') })}
    >
      <Counted count={() => api.account.previewDeletion.query()}>
        {(preview) => <Consequences {...preview} />}
      </Counted>
      {hasPassword && <CurrentPasswordField label="Your password" />}
    </DeleteCard>
  );
}

function Consequences({ deleted, left, ownerless, invitations }: AccountDeletion): ReactNode {
  if (ownerless.length > 0)
    return ownerless.map(({ id, name }) => (
      <p key={id} className="text-warn">
        You are the last owner of{' '}
        <Link className="link" href={`/teams/${id}`}>
          <bdi>{name}</bdi>
        </Link>
        , which has other members. Hand it over or delete it first.
      </p>
    ));
  return (
    <>
      {deleted.length === 0 && <p>No team or app is deleted.</p>}
      {deleted.map((team) => (
        <LostTeam key={team.id} name={team.name} contents={team} />
      ))}
      {left.length > 0 && (
        <p>
          You leave {plural(left.length, 'team')}: <bdi>{left.map(({ name }) => name).join(', ')}</bdi>.
        </p>
      )}
      <EndingInvitations invitations={invitations} namesTeams>
        An invitation ends when its sender leaves.
      </EndingInvitations>
    </>
  );
}
