import Link from 'next/link';
import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { CenteredLayout } from '@/components/shell/centered-layout';
import { pageServices } from '@/server/boot/services';
import { safePath, withNext } from '../safe-path';
import { SignUpForm } from '../sign-in/forms';
import { Providers } from '../sign-in/providers';
import { currentSignUpMode, currentVisitor, type WithQuery } from '../visitor';

export const metadata = { title: 'Create an account' };

export default async function SignUp({ searchParams }: WithQuery): Promise<ReactNode> {
  const next = safePath((await searchParams).next);
  if (await currentVisitor()) redirect(next);
  const mode = await currentSignUpMode();
  if (mode === 'invite' || mode === 'closed' || pageServices().settings.ssoOnly)
    redirect(withNext('/sign-in', next));
  return (
    <CenteredLayout
      title={mode === 'first' ? 'Create the first account' : 'Create an account'}
      lead="See who has your widgets, whether they tap them, and whether Live Activities are worth it."
    >
      <SignUpForm next={next} />
      {mode === 'open' && (
        <>
          <Providers next={next} />
          <Link className="link" href={withNext('/sign-in', next)}>
            I have an account
          </Link>
        </>
      )}
    </CenteredLayout>
  );
}
