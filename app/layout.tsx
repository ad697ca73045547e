import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { ApiProvider } from '@/components/api';
import { Announcement } from '@/components/ui/announcement';
import './globals.css';

export const metadata: Metadata = { title: { template: '%s · Tessera', default: 'Tessera' } };

// Every page reads the session or the settings, which do not exist at build time.
export const dynamic = 'force-dynamic';

export default function RootLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <html lang="en">
      <body>
        <ApiProvider>{children}</ApiProvider>
        <Announcement />
      </body>
    </html>
  );
}
