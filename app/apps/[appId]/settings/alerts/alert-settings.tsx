'use client';

import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, change, trpc } from '@/components/api';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { Code } from '@/components/ui/copy';
import { Checkbox, Field, Form, type Values } from '@/components/ui/form';
import { QueryBoundary } from '@/components/ui/query-boundary';

export function AlertSettings(): ReactNode {
  const { appId } = useApp();
  const channels = useQuery(trpc.insights.alertChannels.queryOptions({ appId }));
  const { canMail, webhook } = channels.data ?? {};

  function save({ edited }: Values): Promise<unknown> {
    const mail = edited('mail');
    return change(
      api.insights.setAlertChannels.mutate({
        appId,
        mail: mail === undefined ? undefined : mail !== '',
        url: edited('url')?.trim(),
      }),
    );
  }

  return (
    <>
      <Card
        title="Where alerts go"
        lead="Each is sent once, and tried again for about 17 hours if that fails."
      >
        <QueryBoundary query={channels}>
          {({ mail, problems }) => (
            <Form submit="Save" done="Saved" onSubmit={save}>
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
                defaultValue={webhook?.url ?? ''}
                hint={
                  webhook
                    ? 'Your own server can check its signature with this secret, as in the Standard Webhooks specification. Changing the address discards the secret.'
                    : "A chat tool's incoming webhook, such as Slack's, or an address on your own server."
                }
              />
              {webhook && <Code text={webhook.secret} what="Signing secret" />}
              {problems.map((problem) => (
                <p key={problem} className="text-bad wrap-anywhere">
                  {problem}
                </p>
              ))}
            </Form>
          )}
        </QueryBoundary>
      </Card>
      {(canMail || webhook) && (
        <Card
          title="Send a test"
          lead="A test mail goes only to you. The webhook is the one that is saved above."
        >
          <div className="grid gap-4">
            {canMail && (
              <Form
                submit="Send a test mail"
                done="The mail server took it."
                tone="plain"
                onSubmit={() => api.alerts.testMail.mutate({ appId })}
              />
            )}
            {webhook && (
              <Form
                key={webhook.url}
                submit="Send a test to the webhook"
                done="The webhook took it."
                tone="plain"
                onSubmit={() => api.alerts.testWebhook.mutate({ appId })}
              />
            )}
          </div>
        </Card>
      )}
    </>
  );
}
