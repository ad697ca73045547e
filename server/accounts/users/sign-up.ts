import { eq, notExists, sql } from 'drizzle-orm';
import * as z from 'zod';
import type { Db } from '@/db/connect';
import { memberships, teams, users } from '@/db/schema/teams';
import { invalid, Refusal } from '@/server/platform/refusal';
import type { Origin } from '@/server/platform/request-origin';
import type { Settings } from '@/server/platform/settings';
import { attempt } from './attempts';
import { refuseIfSsoOnly } from './policy';
import { createUser, emailSchema, passwordSchema } from './users';

export const signUpInput = z.object({ email: emailSchema, password: passwordSchema });

/** Until there is an account it is `first`, or `closed` to anyone who is not at this machine or can have no password. */
export type SignUpMode = 'first' | 'closed' | 'open' | 'invite';

const REFUSALS = {
  closed: 'On a public address, the operator makes the first account with "tessera setup".',
  invite: 'Accounts here are by invitation. Ask a team owner for one.',
};

export async function hasUsers(db: Db): Promise<boolean> {
  return (await db.select({ id: users.id }).from(users).limit(1)).length > 0;
}

export async function signUpMode(
  { db, settings }: { db: Db; settings: Settings },
  { local }: Origin,
): Promise<SignUpMode> {
  if (await hasUsers(db)) return settings.signup;
  return local && !settings.ssoOnly ? 'first' : 'closed';
}

export async function signUp(
  { db: pool, settings }: { db: Db; settings: Settings },
  origin: Origin,
  input: z.output<typeof signUpInput>,
): Promise<void> {
  refuseIfSsoOnly(settings);
  await attempt(pool, `sign-up ${origin.address}`, 20);
  await pool.transaction(async (db) => {
    // Sign-ups take turns, or two could both be the first.
    await db.execute(sql`select pg_advisory_xact_lock(hashtext('sign-up'))`);
    const mode = await signUpMode({ db, settings }, origin);
    if (mode === 'closed' || mode === 'invite') throw new Refusal('forbidden', REFUSALS[mode]);
    const user = await createUser(db, { ...input, verified: mode === 'first' });
    if (!user) throw invalid('email', 'email: has an account already; sign in instead');
    if (mode === 'first') await adoptOwnerlessTeams(db, user.id);
  });
}

/** `tessera demo` may have made a team before there was anyone to own it. */
export async function adoptOwnerlessTeams(db: Db, userId: string): Promise<void> {
  const ownerless = await db
    .select({ id: teams.id })
    .from(teams)
    .where(notExists(db.select().from(memberships).where(eq(memberships.teamId, teams.id))));
  for (const { id } of ownerless) await db.insert(memberships).values({ teamId: id, userId, role: 'owner' });
}
