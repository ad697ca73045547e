'use client';

import type { ReactNode } from 'react';
import { api } from '@/components/api';
import { Field, Form, type Values } from '@/components/ui/form';
import { signInWithPassword } from '../actions';

export function CredentialsForm({ newAccount = false }: { newAccount?: boolean }): ReactNode {
  async function submit(values: Values): Promise<void> {
    const [email, password] = [values.text('email'), values.text('password')];
    if (newAccount) await api.account.signUp.mutate({ email, password });
    const problem = await signInWithPassword(email, password);
    if (problem) throw new Error(problem);
    // A full load, so that nothing cached for an earlier visitor is left.
    location.assign('/');
  }
  return (
    <Form submit={newAccount ? 'Create account' : 'Sign in'} onSubmit={submit} wide>
      <Field name="email" label="Email" type="email" autoComplete="username" required autoFocus />
      <Field
        name="password"
        label="Password"
        type="password"
        autoComplete={newAccount ? 'new-password' : 'current-password'}
        hint={newAccount ? 'At least 8 characters.' : undefined}
        required
      />
    </Form>
  );
}
