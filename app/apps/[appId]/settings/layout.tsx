import type { ReactNode } from 'react';
import { Page } from '@/components/shell/page';
import { IfAllowed, SettingsNav } from './settings-nav';

export default function SettingsLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <Page title="Settings">
      <div className="grid grid-cols-1 items-start gap-4 md:grid-cols-[13rem_minmax(0,1fr)]">
        <SettingsNav />
        <div className="grid grid-cols-1 gap-4">
          <IfAllowed>{children}</IfAllowed>
        </div>
      </div>
    </Page>
  );
}
