import { headers } from 'next/headers';
import { redirect } from 'next/navigation';
import { cache } from 'react';
import { type Invitation, invitationsTo } from '@/server/accounts/teams/open-invitations';
import { listTeamsWithApps, type TeamWithApps } from '@/server/accounts/teams/workspace';
import { mayCreateTeams } from '@/server/accounts/users/policy';
import { type Visitor, visitorOf } from '@/server/accounts/users/sessions';
import { type SignUpMode, signUpMode } from '@/server/accounts/users/sign-up';
import { pageServices } from '@/server/boot/services';
import { readOrigin } from '@/server/platform/request-origin';
import { safePath, withNext } from './safe-path';

export const currentVisitor = cache(async (): Promise<Visitor | undefined> => {
  const cookie = (await headers()).get('cookie');
  return visitorOf(pageServices(), cookie);
});

export interface WithQuery {
  searchParams: Promise<Record<string, unknown>>;
}

export interface Workspace {
  email: string;
  teams: TeamWithApps[];
  /** To one of their teams, or to a new one. */
  mayAddApps: boolean;
}

/** What the visitor can open. Whoever is not signed in is sent to do so. */
export const currentWorkspace = cache(async (): Promise<Workspace> => {
  const visitor = await currentVisitor();
  if (!visitor) redirect(withNext('/sign-in', safePath((await headers()).get('x-tessera-path'))));
  const teams = await listTeamsWithApps(pageServices().db, visitor.id);
  const mayAddApps = teams.some(({ role }) => role !== 'viewer') || (await visitorMayCreateTeams());
  return { email: visitor.email, teams, mayAddApps };
});

/** An account that is not verified may be anyone's, and is told of none. */
export async function waitingInvitations(): Promise<Invitation[]> {
  const visitor = await currentVisitor();
  return visitor?.verified ? invitationsTo(pageServices().db, visitor.email) : [];
}

export async function visitorMayCreateTeams(): Promise<boolean> {
  const visitor = await currentVisitor();
  return visitor !== undefined && mayCreateTeams(pageServices().settings, visitor);
}

export async function currentSignUpMode(): Promise<SignUpMode> {
  const sent = await headers();
  return signUpMode(
    pageServices(),
    readOrigin((name) => sent.get(name)),
  );
}
