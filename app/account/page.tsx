import type { ReactNode } from 'react';
import { Frame } from '@/components/shell/frame';
import { Page } from '@/components/shell/page';
import { TopBar } from '@/components/shell/top-bar';
import { findUser } from '@/server/accounts/users/users';
import { pageServices } from '@/server/boot/services';
import { currentWorkspace, waitingInvitations } from '../visitor';
import { DeleteAccount } from './delete-account';
import { PasswordCard } from './password-card';
import { TeamsCard } from './teams-card';

export const metadata = { title: 'Your account' };

export default async function AccountPage(): Promise<ReactNode> {
  const workspace = await currentWorkspace();
  const { db, settings } = pageServices();
  const hasPassword = !settings.ssoOnly && Boolean((await findUser(db, workspace.email))?.passwordHash);
  return (
    <Frame bar={<TopBar workspace={workspace} />}>
      <Page title="Your account" lead={workspace.email}>
        <TeamsCard workspace={workspace} invitations={await waitingInvitations()} />
        {!settings.ssoOnly && <PasswordCard hasPassword={hasPassword} />}
        <DeleteAccount email={workspace.email} hasPassword={hasPassword} />
      </Page>
    </Frame>
  );
}
