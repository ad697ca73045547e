// What menus and popovers share.
import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';

export const POPUP =
  'max-h-[min(75vh,var(--available-height))] w-64 overflow-y-auto rounded-xl border bg-card p-1.5 shadow-xl outline-none';

export const POPUP_ITEM =
  'flex w-full cursor-pointer items-center justify-between gap-3 rounded-lg px-2.5 py-1.5 text-start -outline-offset-2 hover:bg-wash aria-[current=true]:font-semibold aria-[current=true]:text-accent data-highlighted:bg-wash';

export const POSITIONER = { sideOffset: 4, className: 'z-20' };

export function Chevron(): ReactNode {
  return <ChevronDown size={14} className="shrink-0 text-muted" />;
}
