import { headers } from 'next/headers';
import { redirect } from 'next/navigation';
import { cache } from 'react';
import { pageServices } from '@/server/runtime/services';
import { type Visitor, visitorOf } from '@/server/teams/sessions';
import { listTeamsWithApps, type TeamWithApps } from '@/server/teams/workspace';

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
  if (!visitor) redirect('/sign-in');
  return { email: visitor.email, teams: await listTeamsWithApps(pageServices().db, visitor.id) };
});
