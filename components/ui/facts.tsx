import type { ReactNode } from 'react';

/** Names beside their values. */
export function Facts({ facts }: { facts: [name: string, value: ReactNode][] }): ReactNode {
  return (
    <dl className="grid grid-cols-[auto_minmax(0,1fr)] gap-x-4 gap-y-1 wrap-anywhere">
      {facts.map(([name, value], index) => (
        <div key={index} className="contents">
          <dt className="max-w-40 text-muted">{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
