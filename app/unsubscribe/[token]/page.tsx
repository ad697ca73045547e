import Link from 'next/link';
import type { ReactNode } from 'react';
import { CenteredLayout } from '@/components/shell/centered-layout';
import { findSubscription, UNKNOWN_LINK } from '@/server/analytics/weekly/subscriptions';
import { pageServices } from '@/server/boot/services';
import { StopForm } from './stop-form';

export const metadata = { title: 'Weekly mail', robots: { index: false } };

export default async function UnsubscribePage({
  params,
}: {
  params: Promise<{ token: string }>;
}): Promise<ReactNode> {
  const { token } = await params;
  const subscription = await findSubscription(pageServices().db, token);
  if (!subscription)
    return (
      <CenteredLayout title="This link cannot stop the mail" lead={UNKNOWN_LINK}>
        <Link className="link" href="/">
          Go to your apps
        </Link>
      </CenteredLayout>
    );

  const { appId, appName, subscribed } = subscription;
  const name = <bdi>{appName}</bdi>;
  return subscribed ? (
    <CenteredLayout
      title="Stop this weekly mail?"
      lead={<>It is about {name}. Mails about other apps, and alerts, still come.</>}
    >
      <StopForm token={token} />
    </CenteredLayout>
  ) : (
    <CenteredLayout title="The weekly mail is stopped" lead={<>You get no more of it about {name}.</>}>
      <Link className="link" href={`/apps/${appId}/settings`} prefetch={false}>
        Turn it on again in the settings
      </Link>
    </CenteredLayout>
  );
}
