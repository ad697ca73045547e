import Link from 'next/link';
import type { ReactNode } from 'react';
import { withNext } from '@/app/safe-path';
import { SignInForm } from '@/app/sign-in/forms';
import { Providers } from '@/app/sign-in/providers';
import { currentVisitor } from '@/app/visitor';
import { CenteredLayout } from '@/components/shell/centered-layout';
import { SignOut } from '@/components/shell/sign-out';
import { findInvitation, type Invitation } from '@/server/accounts/teams/open-invitations';
import { findUser } from '@/server/accounts/users/users';
import { pageServices } from '@/server/boot/services';
import { AcceptForm } from './accept-form';

export const metadata = { title: 'Invitation' };

export default async function Invite({ params }: { params: Promise<{ token: string }> }): Promise<ReactNode> {
  const [{ token }, visitor] = await Promise.all([params, currentVisitor()]);
  const invitation = await findInvitation(pageServices().db, token);
  if (!invitation)
    return (
      <CenteredLayout
        title="This invitation is over"
        lead="It has been used, withdrawn or has expired, or its link is cut short. If you have not joined yet, ask for a new one."
      >
        <Link className="link" href={visitor ? '/account' : '/sign-in'}>
          {visitor ? 'See your teams' : 'Sign in'}
        </Link>
      </CenteredLayout>
    );

  const { team, email, role } = invitation;
  return (
    <CenteredLayout title={`Join ${team}`} lead={`The invitation is for ${email}, as ${role}.`}>
      {!visitor && <WaysIn token={token} invitation={invitation} />}
      {visitor?.email === email && <AcceptForm {...{ token, team, email }} signedIn />}
      {visitor && visitor.email !== email && (
        <div className="grid gap-3">
          <p className="wrap-anywhere">
            You are signed in as {visitor.email}. Sign out to go on as {email}.
          </p>
          <SignOut next={`/invite/${token}`} />
        </div>
      )}
    </CenteredLayout>
  );
}

/** Each leads back to the invitation. */
async function WaysIn({
  token,
  invitation: { team, email },
}: {
  token: string;
  invitation: Invitation;
}): Promise<ReactNode> {
  const { db, settings } = pageServices();
  const here = `/invite/${token}`;
  if (settings.ssoOnly) return <Providers next={here} />;
  const hasAccount = (await findUser(db, email)) !== undefined;
  return (
    <>
      {hasAccount ? (
        <SignInForm next={here} email={email} />
      ) : (
        <AcceptForm {...{ token, team, email }} signedIn={false} />
      )}
      <Providers next={here} />
      {hasAccount && (
        <Link className="link" href={withNext('/reset', here)}>
          Forgot your password?
        </Link>
      )}
    </>
  );
}
