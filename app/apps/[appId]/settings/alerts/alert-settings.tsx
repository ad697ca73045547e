'use client';

import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, change, trpc } from '@/components/api';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { Code } from '@/components/ui/copy';
import { Checkbox, Field, Form } from '@/components/ui/form';
import { QueryBoundary } from '@/components/ui/query-boundary';

export function AlertSettings(): ReactNode {
  const { appId } = useApp();
  const channels = useQuery(trpc.insights.alertChannels.queryOptions({ appId }));
  return (
    <Card title="Where alerts go" lead="Each is sent once, and tried again for about 17 hours if that fails.">
      <QueryBoundary query={channels}>
        {({ mail, canMail, webhook, problems }) => (
          <Form
            submit="Save"
            done="Saved"
            onSubmit={({ text }) =>
              change(
                api.insights.setAlertChannels.mutate({
                  appId,
                  mail: text('mail') !== '',
                  url: text('url').trim(),
                }),
              )
            }
          >
            <Checkbox
              name="mail"
              label="Mail the team's admins and owners"
              hint={!canMail && 'This server has no SMTP_URL.'}
              defaultChecked={mail}
              disabled={!canMail}
            />
            <Field
              name="url"
              label="Webhook"
              type="url"
              placeholder="https://"
              defaultValue={webhook?.url}
              hint={
                webhook && 'Check its signature with this secret, as in the Standard Webhooks specification.'
              }
            />
            {webhook && <Code text={webhook.secret} what="Signing secret" />}
            {problems.map((problem) => (
              <p key={problem} className="text-bad wrap-anywhere">
                The latest alert did not reach {problem}.
              </p>
            ))}
          </Form>
        )}
      </QueryBoundary>
    </Card>
  );
}
