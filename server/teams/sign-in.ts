import { z } from 'zod';
import type { Db } from '@/db/connect';
import { passwordMatches } from './passwords';
import { emailSchema, findUser, type User } from './users';

const credentials = z.object({ email: emailSchema, password: z.string().max(1000) });

/** Undefined for a wrong password and an unknown address alike. */
export async function checkCredentials(db: Db, input: unknown): Promise<User | undefined> {
  const { data } = credentials.safeParse(input);
  if (!data) return undefined;
  const user = await findUser(db, data.email);
  return (await passwordMatches(data.password, user?.passwordHash)) ? user : undefined;
}
