// What charts with axes share: the unit, the legend and the tooltip.
import clsx from 'clsx';
import type { ReactNode } from 'react';

interface LegendItem {
  title: string;
  color: string;
  shape?: string;
}

export function Swatch({ color, shape }: Omit<LegendItem, 'title'>): ReactNode {
  return (
    <span
      className={clsx('inline-block size-2 shrink-0 rounded-[3px]', shape === 'faint' && 'opacity-40')}
      style={{ background: color }}
    />
  );
}

export function ChartFrame({
  measure,
  legend = [],
  children,
}: {
  measure: string;
  legend?: LegendItem[];
  children: ReactNode;
}): ReactNode {
  return (
    <figure className="flex h-full flex-col gap-1">
      <figcaption className="flex flex-wrap gap-x-3 text-xs leading-5 text-muted">
        <span className="me-auto">{measure}</span>
        {legend.length > 1 &&
          legend.map((key, index) => (
            <span key={index} className="flex max-w-44 items-center gap-1.5">
              <Swatch {...key} />
              <bdi className="truncate">{key.title}</bdi>
            </span>
          ))}
      </figcaption>
      <div className="min-h-0 grow">{children}</div>
    </figure>
  );
}

export function ChartTooltip({
  title,
  lines,
  note,
}: {
  title: string;
  lines: (LegendItem & { value: string })[];
  note?: string;
}): ReactNode {
  return (
    <div className="grid max-w-64 grid-cols-1 gap-1 rounded-xl border bg-card px-3 py-2 text-xs shadow-lg">
      <p className="font-medium">{title}</p>
      {lines.map((line, index) => (
        <p key={index} className="flex items-center gap-1.5">
          <Swatch {...line} />
          <bdi className="truncate text-muted">{line.title}</bdi>
          <span className="ms-auto ps-3 font-medium tabular-nums">{line.value}</span>
        </p>
      ))}
      {note && <p className="text-muted">{note}</p>}
    </div>
  );
}
