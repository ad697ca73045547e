'use client';

import type { ReactNode } from 'react';
import { api } from '@/components/api';
import { Field, Form, type Values } from '@/components/ui/form';
import { signInWithPassword } from '../actions';

export async function signInAndRedirect(email: string, password: string, next = '/'): Promise<void> {
  const problem = await signInWithPassword(email, password);
  if (problem) throw new Error(problem);
  // A full load, so that nothing cached for an earlier visitor is left.
  location.assign(next);
}

export function EmailField(): ReactNode {
  return <Field name="email" label="Email" type="email" autoComplete="username" required autoFocus />;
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

export function SignInForm({ next }: { next: string }): ReactNode {
  return (
    <Form
      submit="Sign in"
      onSubmit={({ text }) => signInAndRedirect(text('email'), text('password'), next)}
      wide
    >
      <EmailField />
      <Field name="password" label="Password" type="password" autoComplete="current-password" required />
    </Form>
  );
}

export function SignUpForm(): ReactNode {
  async function submit({ text }: Values): Promise<void> {
    await api.account.signUp.mutate({ email: text('email'), password: text('password') });
    await signInAndRedirect(text('email'), text('password'));
  }
  return (
    <Form submit="Create account" onSubmit={submit} wide>
      <EmailField />
      <NewPasswordField />
    </Form>
  );
}
