import type { ReactNode } from 'react';

export function Rows({ children }: { children: ReactNode }): ReactNode {
  return <ul className="divide-y">{children}</ul>;
}

interface RowProps {
  title: ReactNode;
  detail?: ReactNode;
  /** Badges and buttons, which wrap under the text on a narrow screen. */
  children?: ReactNode;
}

export function Row({ title, detail, children }: RowProps): ReactNode {
  return (
    <li className="flex flex-wrap items-center justify-between gap-x-4 gap-y-2 py-3 first:pt-0 last:pb-0">
      <div className="min-w-0 grow basis-56 wrap-anywhere">
        <div className="font-medium">{title}</div>
        {detail && <div className="text-xs leading-5 text-muted">{detail}</div>}
      </div>
      <div className="flex flex-wrap items-center gap-2">{children}</div>
    </li>
  );
}
