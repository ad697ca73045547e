import Link from 'next/link';
import type { ReactNode } from 'react';
import { CenteredLayout } from '@/components/shell/centered-layout';

export default function NotFound(): ReactNode {
  return (
    <CenteredLayout
      title="Nothing here"
      lead="This page does not exist, or it belongs to a team that you are not in."
    >
      <Link className="link" href="/">
        Go to your apps
      </Link>
    </CenteredLayout>
  );
}
