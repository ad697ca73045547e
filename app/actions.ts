'use server';

import { redirect } from 'next/navigation';
import { signIn } from './auth';
import { safePath } from './safe-path';

/** Gives the provider's page to go to. */
export async function beginSignIn(provider: string, next: string): Promise<string> {
  return String(await signIn(provider, { redirectTo: safePath(next), redirect: false }));
}

export async function redirectToProvider(provider: string, next: string): Promise<void> {
  redirect(await beginSignIn(provider, next));
}
