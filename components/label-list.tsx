import type { ReactNode } from 'react';

type Labels = Record<string, string | number | boolean | Record<string, string> | null | undefined>;

/** Labels as a developer wrote them. Absent ones are left out. */
export function LabelList({ labels }: { labels: Labels }): ReactNode {
  const pairs = Object.entries(labels).flatMap(([name, value]) => {
    if (value == null) return [];
    return typeof value === 'object'
      ? Object.entries(value).map(([key, text]) => [`${name}.${key}`, text])
      : [[name, String(value)]];
  });
  return (
    <span className="flex flex-wrap gap-x-3 text-xs leading-5 font-normal">
      {pairs.map(([name, value]) => (
        <span key={name} className="min-w-0 wrap-anywhere">
          <bdi className="text-muted">{name}</bdi> <bdi className="text-ink">{value}</bdi>{' '}
        </span>
      ))}
    </span>
  );
}
