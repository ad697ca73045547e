import { land } from '../ui/announcement';

const DEADLINE_MS = 30_000;

async function changeSession(init: RequestInit, failure: string): Promise<void> {
  const signal = AbortSignal.timeout(DEADLINE_MS);
  const response = await fetch('/sign-in/session', { ...init, signal }).catch(() => undefined);
  if (response?.ok) return;
  if (response?.status === 403) throw new Error(await response.text());
  const cause = navigator.onLine ? 'Tessera did not answer' : 'You are offline';
  throw new Error(`${cause}, so ${failure}. Try again in a moment.`);
}

export function signIn(email: string, password: string): Promise<void> {
  const [headers, body] = [{ 'content-type': 'application/json' }, JSON.stringify({ email, password })];
  return changeSession({ method: 'POST', headers, body }, 'you are not signed in');
}

export async function signOut(next = '/sign-in'): Promise<never> {
  await changeSession({ method: 'DELETE' }, 'you are still signed in');
  return land(next, 'You are signed out.');
}
