'use client';

import type { ReactNode } from 'react';
import { api } from '@/components/api';
import { Form, type Values } from '@/components/ui/form';
import { EmailField, signInAndRedirect, NewPasswordField } from '../sign-in/forms';

export function RequestForm(): ReactNode {
  return (
    <Form
      submit="Send a link"
      done="If that address has an account, a link is on its way."
      onSubmit={({ text }) => api.account.requestReset.mutate({ email: text('email') })}
    >
      <EmailField />
    </Form>
  );
}

export function ResetForm({ token }: { token: string }): ReactNode {
  async function submit({ text }: Values): Promise<void> {
    const { email } = await api.account.resetPassword.mutate({ token, password: text('password') });
    await signInAndRedirect(email, text('password'));
  }
  return (
    <Form submit="Set password" onSubmit={submit} wide>
      <NewPasswordField label="New password" />
    </Form>
  );
}
