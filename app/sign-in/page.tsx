import { cookies } from 'next/headers';
import Link from 'next/link';
import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { CenteredLayout } from '@/components/shell/centered-layout';
import { Code } from '@/components/ui/copy';
import type { SignInRefusal } from '@/server/accounts/users/identities';
import { DISABLED } from '@/server/accounts/users/policy';
import { pageServices } from '@/server/boot/services';
import { safePath, withNext } from '../safe-path';
import { currentSignUpMode, currentVisitor, type WithQuery } from '../visitor';
import { SignInForm } from './forms';
import { Providers } from './providers';

export const metadata = { title: 'Sign in' };

const SIGN_IN_ERRORS = new Map<unknown, string>(
  Object.entries({
    no_address:
      "Your provider gave no email address for you. Add one there, or ask this server's operator to have the provider send the email claim.",
    unconfirmed:
      "Your provider does not say whether your email address is verified. If its users cannot choose their own, this server's operator can set OIDC_TRUST_EMAIL=true.",
    unverified: 'Your provider has not verified your email address. Verify it there, and try again.',
    taken:
      'An account with that address exists, but has not shown that the address is its own. Sign in with its password, or reset that.',
    uninvited: 'Accounts here are by invitation. Ask a team owner for one.',
    disabled: DISABLED,
  } satisfies Record<SignInRefusal, string>),
);

/** A provider's refusal comes back without the page that was wanted, which next-auth keeps in a cookie. */
async function wantedBeforeProvider(): Promise<string | undefined> {
  const kept = (await cookies()).getAll().find(({ name }) => name.endsWith('authjs.callback-url'))?.value;
  const { url } = pageServices().settings;
  return kept?.startsWith(url) ? kept.slice(url.length) : undefined;
}

export default async function SignIn({ searchParams }: WithQuery): Promise<ReactNode> {
  const { error, next: wanted } = await searchParams;
  const next = safePath(wanted ?? (error && (await wantedBeforeProvider())));
  if (await currentVisitor()) redirect(next);
  const mode = await currentSignUpMode();
  if (mode === 'first') redirect('/sign-up');
  const { ssoOnly } = pageServices().settings;
  if (mode === 'closed') {
    return (
      <CenteredLayout
        title="No account yet"
        lead={`${ssoOnly ? 'This server takes no passwords' : 'Others can reach this server'}, so its operator makes the first account, on the machine where it runs.`}
      >
        <Code what="Command" text="tessera setup --email EMAIL --password PASSWORD --team TEAM --app APP" />
      </CenteredLayout>
    );
  }
  return (
    <CenteredLayout title="Sign in">
      {error !== undefined && (
        <p role="alert" className="text-bad">
          {SIGN_IN_ERRORS.get(error) ??
            "Signing in did not work. If it fails again, this server's log tells its operator why."}
        </p>
      )}
      {!ssoOnly && <SignInForm next={next} />}
      <Providers next={next} />
      {!ssoOnly && (
        <p className="flex flex-wrap justify-between gap-2">
          <Link className="link" href={withNext('/reset', next)}>
            Forgot your password?
          </Link>
          {mode === 'open' && (
            <Link className="link" href={withNext('/sign-up', next)}>
              Create an account
            </Link>
          )}
        </p>
      )}
    </CenteredLayout>
  );
}
