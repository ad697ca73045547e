import { eq, notExists, sql } from 'drizzle-orm';
import { z } from 'zod';
import type { Db } from '@/db/connect';
import { memberships, teams, users } from '@/db/schema/teams';
import { invalid, Refusal } from '../runtime/refusal';
import type { Services } from '../runtime/services';
import { createUser, emailSchema, passwordSchema } from './users';

export const signUpInput = z.object({ email: emailSchema, password: passwordSchema });

/** `first` until there is an account, and then as the operator has set it. */
export type SignUpMode = 'first' | 'open' | 'invite';

export async function signUpMode({ db, settings }: Pick<Services, 'db' | 'settings'>): Promise<SignUpMode> {
  const someone = await db.select({ id: users.id }).from(users).limit(1);
  return someone.length === 0 ? 'first' : settings.signup;
}

export function signUp(
  { db: pool, settings }: Pick<Services, 'db' | 'settings'>,
  { email, password }: z.output<typeof signUpInput>,
): Promise<void> {
  return pool.transaction(async (db) => {
    // Sign-ups take turns, or two could both be the first.
    await db.execute(sql`select pg_advisory_xact_lock(hashtext('sign-up'))`);
    const mode = await signUpMode({ db, settings });
    if (mode === 'invite')
      throw new Refusal('forbidden', 'Accounts here are by invitation. Ask a team owner for one.');
    const user = await createUser(db, email, password);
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
