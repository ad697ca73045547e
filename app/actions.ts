'use server';

import { CredentialsSignin } from 'next-auth';
import { redirect } from 'next/navigation';
import { signIn, signOut } from './auth';
import { safePath } from './safe-path';

/** Returns what went wrong, if anything. */
export async function signInWithPassword(email: string, password: string): Promise<string | undefined> {
  try {
    await signIn('credentials', { email, password, redirect: false });
    return undefined;
  } catch (error) {
    if (!(error instanceof CredentialsSignin)) throw error;
    return error.code === 'rate_limited'
      ? 'Too many tries. Wait 15 minutes, and try again.'
      : 'That email and password do not match.';
  }
}

export async function signInWith(provider: string, next: string): Promise<void> {
  await signIn(provider, { redirectTo: safePath(next) });
}

export async function leave(): Promise<void> {
  await signOut({ redirect: false });
  redirect('/sign-in');
}
