import Link from 'next/link';
import type { ReactNode } from 'react';
import { CenteredLayout } from '@/components/shell/centered-layout';
import { SignOut } from '@/components/shell/sign-out';
import { NO_NEW_TEAMS } from '@/server/accounts/users/policy';
import { currentWorkspace, visitorMayCreateTeams } from '../visitor';
import { NewApp } from './new-app';

export const metadata = { title: 'New app' };

export default async function NewAppPage({
  searchParams,
}: {
  searchParams: Promise<{ team?: string }>;
}): Promise<ReactNode> {
  const { teams, email } = await currentWorkspace();
  const hasApps = teams.some(({ apps }) => apps.length > 0);
  const managed = teams.filter(({ role }) => role !== 'viewer');
  const mayCreateTeams = await visitorMayCreateTeams();
  return (
    <CenteredLayout title={hasApps ? 'Add an app' : 'Add your first app'}>
      {managed.length > 0 || mayCreateTeams ? (
        <NewApp teams={managed} preferredTeamId={(await searchParams).team} mayCreateTeams={mayCreateTeams} />
      ) : (
        <p>Only an admin or owner of a team can add an app. {NO_NEW_TEAMS}</p>
      )}
      <div className="flex flex-wrap items-center justify-between gap-2 border-t pt-4 text-muted">
        {hasApps ? (
          <Link className="link" href="/">
            Back to your apps
          </Link>
        ) : (
          <Link className="link truncate" href="/account">
            {email}
          </Link>
        )}
        <SignOut small />
      </div>
    </CenteredLayout>
  );
}
