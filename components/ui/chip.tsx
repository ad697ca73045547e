import { X } from 'lucide-react';
import type { ReactNode } from 'react';

/** `removal` names the button that takes it away. */
export function Chip({
  title,
  value,
  removal,
  onRemove,
}: Record<'title' | 'value' | 'removal', string> & { onRemove: () => void }): ReactNode {
  return (
    <span className="flex h-9 max-w-full items-center gap-1.5 rounded-lg bg-tint ps-3 sm:max-w-80">
      <bdi className="max-w-28 shrink-0 truncate text-muted">{title}</bdi>
      <bdi title={value} className="truncate font-medium">
        {value}
      </bdi>
      <button
        aria-label={removal}
        onClick={onRemove}
        className="grid h-9 w-8 shrink-0 place-content-center rounded-lg text-muted hover:text-ink"
      >
        <X size={14} />
      </button>
    </span>
  );
}
