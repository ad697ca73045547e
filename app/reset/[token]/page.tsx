import Link from 'next/link';
import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { safePath, withNext } from '@/app/safe-path';
import type { WithQuery } from '@/app/visitor';
import { EndingInvitations } from '@/components/ending-invitations';
import { CenteredLayout } from '@/components/shell/centered-layout';
import { findReset } from '@/server/accounts/users/change-password';
import { pageServices } from '@/server/boot/services';
import { ResetForm } from '../forms';

export const metadata = { title: 'Reset your password' };

export default async function Reset({
  params,
  searchParams,
}: WithQuery & { params: Promise<{ token: string }> }): Promise<ReactNode> {
  const { db, settings } = pageServices();
  if (settings.ssoOnly) redirect('/sign-in');
  const [{ token }, next] = [await params, safePath((await searchParams).next)];
  const reset = await findReset(db, token);
  if (!reset)
    return (
      <CenteredLayout
        title="This link no longer works"
        lead="It has been used, has expired, was replaced by a newer one, or is cut short."
      >
        <Link className="link" href={withNext('/reset', next)}>
          Get a new link
        </Link>
      </CenteredLayout>
    );
  return (
    <CenteredLayout title="Choose a new password" lead={`This signs ${reset.email} out everywhere else.`}>
      <EndingInvitations invitations={reset.invitations} namesTeams>
        Your address has not been verified until now, so someone else may have used this account. Afterwards,
        invite again whoever you know.
      </EndingInvitations>
      <ResetForm token={token} next={next} />
    </CenteredLayout>
  );
}
