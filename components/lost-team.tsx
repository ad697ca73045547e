import type { ReactNode } from 'react';
import type { TeamContents } from '@/server/accounts/teams/delete';
import { plural } from './format';

/** Names and counts what goes with a team. */
export function LostTeam({ name, contents }: { name: string; contents: TeamContents }): ReactNode {
  const { apps, members, invitations, apiKeys } = contents;
  return (
    <div className="grid gap-1">
      <p>
        <strong className="font-medium text-warn">
          This deletes the team <bdi>{name}</bdi>, with {plural(apps.length, 'app')}.
        </strong>{' '}
        It has {plural(members, 'member')}, {plural(invitations, 'open invitation')} and{' '}
        {plural(apiKeys, 'API key')}.
      </p>
      {apps.length > 0 && (
        <ul className="list-disc ps-5">
          {apps.map((app) => (
            <li key={app.id}>
              <bdi>{app.name}</bdi>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
