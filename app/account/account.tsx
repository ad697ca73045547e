'use client';

import type { ReactNode } from 'react';
import { api } from '@/components/api';
import { DeleteCard } from '@/components/delete-card';
import { plural } from '@/components/format';
import { Page } from '@/components/shell/page';
import { ButtonLink } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { Field, Form, type Values } from '@/components/ui/form';
import { Row, Rows } from '@/components/ui/rows';
import { NewPasswordField } from '../sign-in/forms';
import type { Workspace } from '../visitor';

async function changePassword({ text }: Values, form: HTMLFormElement): Promise<void> {
  await api.account.changePassword.mutate({ current: text('current'), password: text('password') });
  form.reset();
}

export function Account({ email, teams, ssoOnly }: Workspace & { ssoOnly: boolean }): ReactNode {
  return (
    <Page title="Your account" lead={email}>
      <Card
        title="Teams"
        aside={
          <ButtonLink small href="/new">
            New app or team
          </ButtonLink>
        }
      >
        <Rows>
          {teams.map(({ id, name, role, apps }) => (
            <Row key={id} title={<bdi>{name}</bdi>} detail={`${role} · ${plural(apps.length, 'app')}`}>
              <ButtonLink small href={`/teams/${id}`}>
                Open
              </ButtonLink>
            </Row>
          ))}
        </Rows>
      </Card>
      {!ssoOnly && (
        <Card title="Password" lead="Changing it signs you out everywhere else.">
          <div className="max-w-md">
            <Form submit="Change password" done="Changed" onSubmit={changePassword}>
              <Field
                name="current"
                label="Current password"
                type="password"
                autoComplete="current-password"
                hint="Leave it empty if you have never had one."
              />
              <NewPasswordField label="New password" />
            </Form>
          </div>
        </Card>
      )}
      <DeleteCard
        thing="account"
        name={email}
        lead="Teams with no other member are deleted too, with their apps and events."
        onDelete={() => api.account.delete.mutate()}
      />
    </Page>
  );
}
