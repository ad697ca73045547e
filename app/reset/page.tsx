import Link from 'next/link';
import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { CenteredLayout } from '@/components/shell/centered-layout';
import { Code } from '@/components/ui/copy';
import { pageServices } from '@/server/boot/services';
import { RequestForm } from './forms';

export const metadata = { title: 'Reset your password' };

export default function RequestReset(): ReactNode {
  const { sendMail, settings } = pageServices();
  if (settings.ssoOnly) redirect('/sign-in');
  return (
    <CenteredLayout
      title={metadata.title}
      lead={!sendMail && 'This server sends no mail. Its operator can make you a link:'}
    >
      {sendMail ? <RequestForm /> : <Code what="Command" text="tessera reset-password --email EMAIL" />}
      <Link className="link" href="/sign-in">
        Back to signing in
      </Link>
    </CenteredLayout>
  );
}
