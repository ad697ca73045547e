'use client';

import type { ReactNode } from 'react';
import { api } from '@/components/api';
import { land } from '@/components/ui/announcement';
import { Card } from '@/components/ui/card';
import { Field, Form, type Values } from '@/components/ui/form';
import { NewPasswordField } from '../sign-in/forms';

export function CurrentPasswordField({ label }: { label: string }): ReactNode {
  return <Field name="current" label={label} type="password" autoComplete="current-password" required />;
}

export function PasswordCard({ hasPassword }: { hasPassword: boolean }): ReactNode {
  async function submit({ text }: Values): Promise<void> {
    await api.account.changePassword.mutate({ current: text('current'), password: text('password') });
    return land('/account', `Your password was ${hasPassword ? 'changed' : 'set'}.`);
  }
  return (
    <Card
      title="Password"
      lead={`${hasPassword ? 'Changing it' : 'You have none yet. Setting one'} signs you out everywhere else.`}
    >
      <div className="max-w-md">
        <Form submit={hasPassword ? 'Change password' : 'Set password'} onSubmit={submit}>
          {hasPassword && <CurrentPasswordField label="Current password" />}
          <NewPasswordField label="New password" />
        </Form>
      </div>
    </Card>
  );
}
