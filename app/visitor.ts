import { headers } from 'next/headers';
import { redirect } from 'next/navigation';
import { cache } from 'react';
import { readOrigin } from '@/server/runtime/address';
import { pageServices } from '@/server/runtime/services';
import { mayCreateTeams } from '@/server/teams/policy';
import { type Visitor, visitorOf } from '@/server/teams/sessions';
import { type SignUpMode, signUpMode } from '@/server/teams/sign-up';
import { listTeamsWithApps, type TeamWithApps } from '@/server/teams/workspace';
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
