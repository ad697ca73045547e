'use server';

import { CredentialsSignin } from 'next-auth';
import { redirect } from 'next/navigation';
import { signIn, signOut } from './auth';

/** Returns what went wrong, if anything. */
export async function signInWithPassword(email: string, password: string): Promise<string | undefined> {
  try {
    await signIn('credentials', { email, password, redirect: false });
    return undefined;
  } catch (error) {
    if (error instanceof CredentialsSignin) return 'That email and password do not match.';
    throw error;
  }
}

export async function leave(): Promise<void> {
  await signOut({ redirect: false });
  redirect('/sign-in');
}
