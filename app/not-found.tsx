import Link from 'next/link';
import type { ReactNode } from 'react';
import { Lobby } from '@/components/shell/centered-layout';

export default function NotFound(): ReactNode {
  return (
    <Lobby title="Nothing here" lead="This page does not exist, or it belongs to a team that you are not in.">
      <Link className="link" href="/">
        Go to your apps
      </Link>
    </Lobby>
  );
}
