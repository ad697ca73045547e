import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { CenteredLayout } from '@/components/shell/centered-layout';
import { pageServices } from '@/server/boot/services';
import { ResetForm } from '../forms';

export const metadata = { title: 'Choose a new password' };

export default async function Reset({ params }: { params: Promise<{ token: string }> }): Promise<ReactNode> {
  if (pageServices().settings.ssoOnly) redirect('/sign-in');
  return (
    <CenteredLayout title={metadata.title} lead="This signs you out everywhere else.">
      <ResetForm token={(await params).token} />
    </CenteredLayout>
  );
}
