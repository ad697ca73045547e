import { headers } from 'next/headers';
import { redirect } from 'next/navigation';
import { cache } from 'react';
import { listTeamsWithApps, type TeamWithApps } from '@/server/accounts/teams/workspace';
import { mayCreateTeams } from '@/server/accounts/users/policy';
import { type Visitor, visitorOf } from '@/server/accounts/users/sessions';
import { type SignUpMode, signUpMode } from '@/server/accounts/users/sign-up';
import { pageServices } from '@/server/boot/services';
import { readOrigin } from '@/server/platform/request-origin';
import { safePath } from './safe-path';

export const currentVisitor = cache(async (): Promise<Visitor | undefined> => {
  const cookie = (await headers()).get('cookie');
  return visitorOf(pageServices(), cookie);
});

export interface Workspace {
  email: string;
  teams: TeamWithApps[];
}

/** What the visitor can open. Whoever is not signed in is sent to do so. */
export const currentWorkspace = cache(async (): Promise<Workspace> => {
  const visitor = await currentVisitor();
  if (!visitor)
    redirect(`/sign-in?next=${encodeURIComponent(safePath((await headers()).get('x-tessera-path')))}`);
  return { email: visitor.email, teams: await listTeamsWithApps(pageServices().db, visitor.id) };
});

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
