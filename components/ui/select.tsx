import type { ReactNode } from 'react';

interface SelectProps {
  label: string;
  options: (readonly [value: string, title: string])[];
  value: string | undefined;
  onChoose: (value: string) => void;
}

/** A small chooser for a card's header. */
export function Select({ label, options, value, onChoose }: SelectProps): ReactNode {
  return (
    <select
      aria-label={label}
      className="control h-7 max-w-44 px-1.5 text-xs"
      value={value}
      onChange={(event) => onChoose(event.target.value)}
    >
      {options.map(([option, title]) => (
        <option key={option} value={option}>
          {title}
        </option>
      ))}
    </select>
  );
}
