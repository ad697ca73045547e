'use server';

import { CredentialsSignin } from 'next-auth';
import { redirect } from 'next/navigation';
import { DISABLED, NO_PASSWORDS } from '@/server/accounts/users/policy';
import { endSession } from '@/server/accounts/users/sessions';
import { pageServices } from '@/server/boot/services';
import { signIn, signOut } from './auth';
import { safePath } from './safe-path';
import { currentVisitor } from './visitor';

/** Returns what went wrong, if anything. */
export async function signInWithPassword(email: string, password: string): Promise<string | undefined> {
  if (pageServices().settings.ssoOnly) return NO_PASSWORDS;
  try {
    await signIn('credentials', { email, password, redirect: false });
    return undefined;
  } catch (error) {
    if (!(error instanceof CredentialsSignin)) throw error;
    if (error.code === 'forbidden') return DISABLED;
    return error.code === 'rate_limited'
      ? 'Too many tries. Wait 15 minutes, and try again.'
      : 'That email and password do not match.';
  }
}

export async function signInWith(provider: string, next: string): Promise<void> {
  await signIn(provider, { redirectTo: safePath(next) });
}

export async function signOutAndRedirect(): Promise<void> {
  // next-auth would drop the cookie even if the session could not be ended.
  const visitor = await currentVisitor();
  if (visitor) await endSession(pageServices().db, visitor.sessionId);
  await signOut({ redirect: false });
  redirect('/sign-in');
}
