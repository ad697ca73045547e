import * as z from 'zod';
import type { Db } from '@/db/connect';
import { attempt, forgetAttempts } from './attempts';
import { passwordMatches } from './passwords';
import { refuseIfDisabled } from './policy';
import { emailSchema, findUser, type User } from './users';

const credentials = z.object({ email: emailSchema, password: z.string().max(1000) });

/** Undefined for a wrong password and an unknown address alike. Only the right password learns of a disabling. */
export async function checkCredentials(db: Db, input: unknown, address: string): Promise<User | undefined> {
  const { data } = credentials.safeParse(input);
  if (!data) return undefined;
  // The tight limit is for one address, so that a stranger cannot lock someone out with a few tries.
  const own = `sign-in ${data.email} ${address}`;
  await attempt(db, `sign-in ${address}`, 200);
  await attempt(db, own, 10);
  await attempt(db, `sign-in ${data.email}`, 100);
  const user = await findUser(db, data.email);
  if (!(await passwordMatches(data.password, user?.passwordHash))) return undefined;
  await forgetAttempts(db, own);
  if (user) refuseIfDisabled(user);
  return user;
}
