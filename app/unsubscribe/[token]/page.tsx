import type { ReactNode } from 'react';
import { CenteredLayout } from '@/components/shell/centered-layout';
import { Button } from '@/components/ui/button';

export const metadata = { title: 'Weekly mail', robots: { index: false } };

export default async function UnsubscribePage({
  params,
  searchParams,
}: {
  params: Promise<{ token: string }>;
  searchParams: Promise<{ done?: string }>;
}): Promise<ReactNode> {
  const [{ token }, { done }] = await Promise.all([params, searchParams]);
  if (done !== undefined)
    return (
      <CenteredLayout
        title="The weekly mail is stopped"
        lead="You can turn it on again in the app's settings."
      />
    );
  return (
    <CenteredLayout title="Stop this weekly mail?" lead="Mails about other apps, and alerts, still come.">
      <form method="post" action={`/unsubscribe/${encodeURIComponent(token)}/now?page`} className="grid">
        <Button type="submit" tone="primary">
          Stop it
        </Button>
      </form>
    </CenteredLayout>
  );
}
