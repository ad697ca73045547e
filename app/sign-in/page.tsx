import Link from 'next/link';
import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { Lobby } from '@/components/shell/lobby';
import { pageServices } from '@/server/runtime/services';
import { signUpMode } from '@/server/teams/sign-up';
import { currentVisitor } from '../visitor';
import { CredentialsForm } from './credentials-form';

export const metadata = { title: 'Sign in' };

export default async function SignIn(): Promise<ReactNode> {
  if (await currentVisitor()) redirect('/');
  const mode = await signUpMode(pageServices());
  if (mode === 'first') redirect('/sign-up');
  return (
    <Lobby title="Sign in">
      <CredentialsForm />
      {mode === 'open' && (
        <p className="text-muted">
          New here?{' '}
          <Link className="link" href="/sign-up">
            Create an account
          </Link>
        </p>
      )}
    </Lobby>
  );
}
