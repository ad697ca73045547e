import { and, eq } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { identities } from '@/db/schema/accounts';
import type { Services } from '../runtime/services';
import { isInvited } from './invitations';
import { hasUsers } from './sign-up';
import { createUser, emailSchema, findUser } from './users';

export interface Identity {
  issuer: string;
  subject: string;
}

export type Turnaway = 'unverified' | 'taken' | 'uninvited';

export async function userIdOf(db: Db, { issuer, subject }: Identity): Promise<string | undefined> {
  const [row] = await db
    .select()
    .from(identities)
    .where(and(eq(identities.issuer, issuer), eq(identities.subject, subject)));
  return row?.userId;
}

/** Ties an identity to an account, new if need be, or says why not. `verifiedEmail` is one that the provider vouches for. */
export async function admit(
  { db, settings }: Pick<Services, 'db' | 'settings'>,
  identity: Identity,
  verifiedEmail: unknown,
): Promise<Turnaway | undefined> {
  if (await userIdOf(db, identity)) return undefined;
  const email = emailSchema.safeParse(verifiedEmail).data;
  if (!email) return 'unverified';

  let user = await findUser(db, email);
  if (!user) {
    const welcome = settings.signup === 'open' ? await hasUsers(db) : await isInvited(db, email);
    if (!welcome) return 'uninvited';
    user = await createUser(db, { email, verified: true });
  }
  // Anyone can sign up with another's address, and would keep their password to the joined account.
  if (!user?.verified) return 'taken';
  await db
    .insert(identities)
    .values({ ...identity, userId: user.id })
    .onConflictDoNothing();
  return undefined;
}
