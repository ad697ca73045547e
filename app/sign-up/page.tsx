import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { CenteredLayout } from '@/components/shell/centered-layout';
import { pageServices } from '@/server/boot/services';
import { SignUpForm } from '../sign-in/forms';
import { Providers } from '../sign-in/providers';
import { currentSignUpMode, currentVisitor } from '../visitor';

export const metadata = { title: 'Create an account' };

export default async function SignUp(): Promise<ReactNode> {
  if (await currentVisitor()) redirect('/');
  const mode = await currentSignUpMode();
  if (mode === 'invite' || mode === 'closed' || pageServices().settings.ssoOnly) redirect('/sign-in');
  return (
    <CenteredLayout
      title={mode === 'first' ? 'Create the first account' : 'Create an account'}
      lead="See who has your widgets, whether they tap them, and whether Live Activities are worth it."
    >
      <SignUpForm />
      {mode === 'open' && <Providers next="/" />}
    </CenteredLayout>
  );
}
