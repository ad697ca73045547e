import type { ReactNode } from 'react';
import type { Invitation } from '@/server/accounts/teams/open-invitations';
import { plural } from './format';

interface EndingInvitationsProps {
  invitations: Invitation[];
  namesTeams?: boolean;
  /** The reason. */
  children: ReactNode;
}

/** Warns of the invitations that a change will withdraw, if there are any. */
export function EndingInvitations({ invitations, namesTeams, children }: EndingInvitationsProps): ReactNode {
  if (invitations.length === 0) return null;
  return (
    <div className="grid gap-1 wrap-anywhere">
      <p>
        <strong className="font-medium text-warn">
          This withdraws {plural(invitations.length, 'invitation')}.
        </strong>{' '}
        {children}
      </p>
      <ul className="list-disc ps-5">
        {invitations.map(({ id, email, role, team }) => (
          <li key={id}>
            {email}, as {role}
            {namesTeams && (
              <>
                {' '}
                in <bdi>{team}</bdi>
              </>
            )}
          </li>
        ))}
      </ul>
    </div>
  );
}
