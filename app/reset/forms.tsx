'use client';

import type { ReactNode } from 'react';
import { api } from '@/components/api';
import { signIn } from '@/components/shell/session';
import { land } from '@/components/ui/announcement';
import { Form, type Values } from '@/components/ui/form';
import { EmailField, NewPasswordField } from '../sign-in/forms';

export function RequestForm({ next }: { next: string }): ReactNode {
  return (
    <Form
      submit="Send a link"
      done="If that address has an account, a link is on its way."
      onSubmit={({ text }) =>
        api.account.requestReset.mutate({ email: text('email'), next: next === '/' ? undefined : next })
      }
    >
      <EmailField />
    </Form>
  );
}

export function ResetForm({ token, next }: Record<'token' | 'next', string>): ReactNode {
  async function submit({ text }: Values): Promise<void> {
    const { email } = await api.account.resetPassword.mutate({ token, password: text('password') });
    // The link is used up, so if signing in fails, the sign-in page is the place to try again.
    await signIn(email, text('password')).catch(() => undefined);
    return land(next, 'Your password was changed.');
  }
  return (
    <Form submit="Set password" onSubmit={submit} wide>
      <NewPasswordField label="New password" />
    </Form>
  );
}
