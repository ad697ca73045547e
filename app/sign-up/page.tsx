import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { Lobby } from '@/components/shell/lobby';
import { pageServices } from '@/server/runtime/services';
import { signUpMode } from '@/server/teams/sign-up';
import { CredentialsForm } from '../sign-in/credentials-form';
import { currentVisitor } from '../visitor';

export const metadata = { title: 'Create an account' };

export default async function SignUp(): Promise<ReactNode> {
  if (await currentVisitor()) redirect('/');
  const mode = await signUpMode(pageServices());
  if (mode === 'invite') redirect('/sign-in');
  return (
    <Lobby
      title={mode === 'first' ? 'Create the first account' : 'Create an account'}
      lead="See who has your widgets, whether they tap them, and whether Live Activities are worth it."
    >
      <CredentialsForm newAccount />
    </Lobby>
  );
}
