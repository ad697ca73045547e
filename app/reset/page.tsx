import Link from 'next/link';
import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { CenteredLayout } from '@/components/shell/centered-layout';
import { Code } from '@/components/ui/copy';
import { pageServices } from '@/server/boot/services';
import { safePath, withNext } from '../safe-path';
import type { WithQuery } from '../visitor';
import { RequestForm } from './forms';

export const metadata = { title: 'Reset your password' };

export default async function RequestReset({ searchParams }: WithQuery): Promise<ReactNode> {
  const { sendMail, settings } = pageServices();
  if (settings.ssoOnly) redirect('/sign-in');
  const next = safePath((await searchParams).next);
  return (
    <CenteredLayout
      title={metadata.title}
      lead={!sendMail && 'This server sends no mail. Its operator can make you a link:'}
    >
      {sendMail ? (
        <RequestForm next={next} />
      ) : (
        <Code what="Command" text="tessera reset-password --email EMAIL" />
      )}
      <Link className="link" href={withNext('/sign-in', next)}>
        Back to signing in
      </Link>
    </CenteredLayout>
  );
}
