'use client';

import type { ReactNode } from 'react';
import { NewPasswordField } from '@/app/sign-in/forms';
import { api } from '@/components/api';
import { signIn } from '@/components/shell/session';
import { land } from '@/components/ui/announcement';
import { Form, type Values } from '@/components/ui/form';

export function AcceptForm({
  token,
  team,
  email,
  signedIn,
}: Record<'token' | 'team' | 'email', string> & { signedIn: boolean }): ReactNode {
  async function submit({ text }: Values): Promise<void> {
    const password = signedIn ? undefined : text('password');
    const { teamId } = await api.account.acceptInvitation.mutate({ token, password });
    // The link is used up, so if signing in fails, the sign-in page is the place to try again.
    if (password) await signIn(email, password).catch(() => undefined);
    return land(`/?team=${teamId}`, `You joined ${team}.`);
  }
  return (
    <Form submit={signedIn ? 'Join' : 'Create account and join'} onSubmit={submit} wide>
      {!signedIn && <NewPasswordField />}
    </Form>
  );
}
