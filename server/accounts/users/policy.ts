// What the operator has allowed.
import { Refusal } from '@/server/platform/refusal';
import type { Settings } from '@/server/platform/settings';
import type { User } from './users';

export const DISABLED = "This account is disabled. Ask the server's operator to enable it.";
export const NO_PASSWORDS = 'This server takes no passwords. Use single sign-on.';
export const NO_NEW_TEAMS =
  "The server's operator decides who may create teams. Ask them, or ask a team to invite you.";

export function refuseIfDisabled({ disabledAt }: Pick<User, 'disabledAt'>): void {
  if (disabledAt) throw new Refusal('forbidden', DISABLED);
}

export function refuseIfSsoOnly({ ssoOnly }: Pick<Settings, 'ssoOnly'>): void {
  if (ssoOnly) throw new Refusal('forbidden', NO_PASSWORDS);
}

/** A listed address counts only once it is verified, since anyone can make an account with it. */
export function mayCreateTeams(
  { teamCreators }: Pick<Settings, 'teamCreators'>,
  { email, verified }: Pick<User, 'email' | 'verified'>,
): boolean {
  if (teamCreators.includes('anyone')) return true;
  return verified && [email, email.slice(email.indexOf('@'))].some((name) => teamCreators.includes(name));
}
