import Link from 'next/link';
import type { ReactNode } from 'react';
import { signOutAndRedirect } from '@/app/actions';
import { Providers } from '@/app/sign-in/providers';
import { currentVisitor } from '@/app/visitor';
import { CenteredLayout } from '@/components/shell/centered-layout';
import { Button } from '@/components/ui/button';
import { findInvitation } from '@/server/accounts/teams/invitations';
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
        lead="It has been used, withdrawn or has expired. Ask for a new one."
      />
    );

  const { team, email, role } = invitation;
  const { ssoOnly } = pageServices().settings;
  const here = `/invite/${token}`;
  return (
    <CenteredLayout title={`Join ${team}`} lead={`The invitation is for ${email}, as ${role}.`}>
      {visitor && visitor.email !== email ? (
        <form action={signOutAndRedirect} className="grid gap-3">
          <p>You are signed in as {visitor.email}. Sign out, and open the link again.</p>
          <Button type="submit">Sign out</Button>
        </form>
      ) : (
        (visitor || !ssoOnly) && <AcceptForm token={token} email={email} signedIn={visitor !== undefined} />
      )}
      {!visitor && (
        <>
          <Providers next={here} />
          {!ssoOnly && (
            <Link className="link" href={`/sign-in?next=${here}`}>
              I have an account
            </Link>
          )}
        </>
      )}
    </CenteredLayout>
  );
}
