import type { ReactNode } from 'react';
import { Frame } from '@/components/shell/frame';
import { TopBar } from '@/components/shell/top-bar';
import { pageServices } from '@/server/boot/services';
import { currentWorkspace } from '../visitor';
import { Account } from './account';

export const metadata = { title: 'Your account' };

export default async function AccountPage(): Promise<ReactNode> {
  const workspace = await currentWorkspace();
  return (
    <Frame bar={<TopBar workspace={workspace} />}>
      <Account {...workspace} ssoOnly={pageServices().settings.ssoOnly} />
    </Frame>
  );
}
