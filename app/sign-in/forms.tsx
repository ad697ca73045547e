'use client';

import type { ReactNode } from 'react';
import { api } from '@/components/api';
import { signIn } from '@/components/shell/session';
import { land } from '@/components/ui/announcement';
import { Field, Form, type Values } from '@/components/ui/form';

export function EmailField({ email }: { email?: string }): ReactNode {
  return (
    <Field
      name="email"
      label="Email"
      type="email"
      autoComplete="username"
      defaultValue={email}
      required
      autoFocus
    />
  );
}

export function NewPasswordField({ label = 'Password' }: { label?: string }): ReactNode {
  return (
    <Field
      name="password"
      label={label}
      type="password"
      autoComplete="new-password"
      hint="At least 8 characters."
      required
    />
  );
}

export function SignInForm({ next, email }: { next: string; email?: string }): ReactNode {
  return (
    <Form
      submit="Sign in"
      onSubmit={({ text }) => signIn(text('email'), text('password')).then(() => land(next))}
      wide
    >
      <EmailField email={email} />
      <Field name="password" label="Password" type="password" autoComplete="current-password" required />
    </Form>
  );
}

export function SignUpForm({ next }: { next: string }): ReactNode {
  async function submit({ text }: Values): Promise<void> {
    await api.account.signUp.mutate({ email: text('email'), password: text('password') });
    await signIn(text('email'), text('password'));
    return land(next);
  }
  return (
    <Form submit="Create account" onSubmit={submit} wide>
      <EmailField />
      <NewPasswordField />
    </Form>
  );
}
