'use client';

import type { ReactNode } from 'react';
import { signInAndRedirect, NewPasswordField } from '@/app/sign-in/forms';
import { api } from '@/components/api';
import { Form, type Values } from '@/components/ui/form';

export function AcceptForm({
  token,
  email,
  signedIn,
}: {
  token: string;
  email: string;
  signedIn: boolean;
}): ReactNode {
  async function submit({ text }: Values): Promise<void> {
    await api.account.acceptInvitation.mutate({ token, password: signedIn ? undefined : text('password') });
    if (signedIn) location.assign('/');
    else await signInAndRedirect(email, text('password'));
  }
  return (
    <Form submit={signedIn ? 'Join' : 'Create account and join'} onSubmit={submit} wide>
      {!signedIn && <NewPasswordField />}
    </Form>
  );
}
