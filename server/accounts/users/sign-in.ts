import * as z from 'zod';
import type { Db } from '@/db/connect';
import { attempt, forgetAttempts } from './attempts';
import { passwordMatches } from './passwords';
import { refuseIfDisabled } from './policy';
import { emailSchema, findUser, type User } from './users';

const credentials = z.object({ email: emailSchema, password: z.string().max(1000) });

const allowedSignIn = (email: string, address: string): string => `allowed ${email} ${address}`;

/** Exempts one try from the limits, for whoever has just chosen that password. Others may have used up the address's. */
export function allowSignIn(db: Db, email: string, address: string): Promise<void> {
  return attempt(db, allowedSignIn(email, address), Infinity);
}

/** Undefined for a wrong password and an unknown address alike. Only the right password learns of a disabling. */
export async function checkCredentials(db: Db, input: unknown, address: string): Promise<User | undefined> {
  const { data } = credentials.safeParse(input);
  if (!data) return undefined;
  const user = await findUser(db, data.email);
  // Tries count against one password, so that a new one ends the wait on every device.
  const account = `sign-in ${data.email} ${user?.passwordHash ?? ''}`;
  // The tight limit is for one address, so that a stranger cannot lock someone out with a few tries.
  const own = `${account} ${address}`;
  if (!(await forgetAttempts(db, allowedSignIn(data.email, address)))) {
    await attempt(db, `sign-in ${address}`, 200);
    await attempt(db, own, 10);
    await attempt(db, account, 100);
  }
  if (!(await passwordMatches(data.password, user?.passwordHash))) return undefined;
  await forgetAttempts(db, own);
  if (user) refuseIfDisabled(user);
  return user;
}
