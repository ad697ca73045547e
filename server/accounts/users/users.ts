import { eq } from 'drizzle-orm';
import * as z from 'zod';
import type { Db } from '@/db/connect';
import { users } from '@/db/schema/teams';
import { hashPassword } from './passwords';

export type User = typeof users.$inferSelect;

const MIN_PASSWORD_LENGTH = 8;

export const emailSchema = z
  .string('is required')
  .trim()
  .toLowerCase()
  .max(254)
  .regex(/^[^\s@\p{C}]+@[^\s@\p{C}]+$/u, 'must be an email address');

export const passwordSchema = z
  .string('is required')
  .min(MIN_PASSWORD_LENGTH, `must have at least ${MIN_PASSWORD_LENGTH} characters`)
  .max(1000, 'must have at most 1000 characters');

export async function findUser(db: Db, email: string): Promise<User | undefined> {
  const [user] = await db.select().from(users).where(eq(users.email, email));
  return user;
}

/** Undefined if the address has an account already. Someone from a sign-in provider has no password. */
export async function createUser(
  db: Db,
  { email, password, verified }: { email: string; password?: string; verified: boolean },
): Promise<User | undefined> {
  const passwordHash = password === undefined ? null : await hashPassword(password);
  const [user] = await db
    .insert(users)
    .values({ email, passwordHash, verified })
    .onConflictDoNothing()
    .returning();
  return user;
}
