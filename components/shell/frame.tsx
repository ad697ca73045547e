import type { ReactNode } from 'react';

const COLUMN = 'mx-auto max-w-6xl px-4 sm:px-6';

/** The frame of every page that has a bar on top. */
export function Frame({ bar, children }: { bar: ReactNode; children: ReactNode }): ReactNode {
  return (
    <>
      <header className="border-b bg-card">
        <a href="#content" className="link sr-only focus:not-sr-only">
          Skip to content
        </a>
        <div className={COLUMN}>{bar}</div>
      </header>
      <main id="content" className={`${COLUMN} grid grid-cols-1 gap-4 pt-6 pb-16`}>
        {children}
      </main>
    </>
  );
}
