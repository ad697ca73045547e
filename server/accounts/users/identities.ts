import { and, eq, inArray, isNotNull } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { identities } from '@/db/schema/accounts';
import { users } from '@/db/schema/teams';
import type { Settings } from '@/server/platform/settings';
import { isInvited } from '../teams/invitations';
import { claimAccount } from './claim';
import type { EmailProblem, Vouched } from './oidc-email';
import { withoutLastSlash } from './oidc-provider';
import { hasUsers } from './sign-up';
import { createUser, emailSchema, findUser } from './users';

export interface Identity {
  issuer: string;
  subject: string;
}

export type SignInRefusal = EmailProblem | 'taken' | 'uninvited' | 'disabled';

export async function userIdOf(db: Db, { issuer, subject }: Identity): Promise<string | undefined> {
  // It is stored as OIDC_ISSUER had it at the time.
  const spellings = [withoutLastSlash(issuer), `${withoutLastSlash(issuer)}/`];
  const [row] = await db
    .select()
    .from(identities)
    .where(and(inArray(identities.issuer, spellings), eq(identities.subject, subject)));
  return row?.userId;
}

/** Ties an identity to an account, new if need be, or says why not. */
export async function admit(
  { db, settings }: { db: Db; settings: Settings },
  identity: Identity,
  vouched: Vouched,
): Promise<SignInRefusal | undefined> {
  const knownId = await userIdOf(db, identity);
  if (knownId) {
    const disabled = await db.$count(users, and(eq(users.id, knownId), isNotNull(users.disabledAt)));
    return disabled ? 'disabled' : undefined;
  }
  const email = emailSchema.safeParse(vouched.email).data;
  if (!email) return vouched.problem ?? 'no_address';

  let user = await findUser(db, email);
  if (!user) {
    const welcome = settings.signup === 'open' ? await hasUsers(db) : await isInvited(db, email);
    if (!welcome) return 'uninvited';
    user = await createUser(db, { email, verified: true });
  }
  if (user?.disabledAt) return 'disabled';
  // Anyone can sign up with another's address, and would keep their password to the joined account.
  // Where no password can be reset to prove the address, the provider's word does.
  if (!user || !(user.verified || settings.ssoOnly)) return 'taken';
  await claimAccount(db, user.id);
  await db
    .insert(identities)
    .values({ ...identity, userId: user.id })
    .onConflictDoNothing();
  return undefined;
}
