import type { ReactNode } from 'react';

interface TabsProps<T extends string> {
  label: string;
  options: Record<T, string>;
  value: T | undefined;
  onChoose: (value: T) => void;
}

export function Tabs<T extends string>({ label, options, value, onChoose }: TabsProps<T>): ReactNode {
  return (
    <div role="group" aria-label={label} className="flex w-fit rounded-lg bg-wash p-0.5">
      {(Object.keys(options) as T[]).map((option) => (
        <button
          key={option}
          type="button"
          aria-pressed={option === value}
          onClick={() => onChoose(option)}
          className="h-6 rounded-md px-2 text-xs font-medium whitespace-nowrap text-muted aria-pressed:bg-card aria-pressed:text-ink aria-pressed:shadow-xs"
        >
          {options[option]}
        </button>
      ))}
    </div>
  );
}

export const PILL_LINK =
  'rounded-lg px-3 py-1.5 font-medium text-muted hover:text-ink aria-[current]:bg-tint aria-[current]:text-ink';
