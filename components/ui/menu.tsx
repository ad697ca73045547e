'use client';

import clsx from 'clsx';
import { ChevronDown } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { Button, type ButtonStyleProps } from './button';

export const MENU_ITEM =
  'flex w-full items-center justify-between gap-3 rounded-lg px-2.5 py-1.5 text-start hover:bg-wash aria-[current=true]:font-semibold aria-[current=true]:text-accent';

interface MenuProps extends ButtonStyleProps {
  opener: ReactNode;
  label?: string;
  align?: 'start' | 'end';
  children: (close: () => void) => ReactNode;
}

/** A panel of ordinary links and controls under a button. Escape, a click outside or tabbing away closes it. */
export function Menu({ opener, label, align = 'start', children, ...look }: MenuProps): ReactNode {
  const [open, setOpen] = useState(false);
  const [button, setButton] = useState<HTMLButtonElement | null>(null);
  const root = useRef<HTMLDivElement>(null);
  const close = (): void => {
    setOpen(false);
    button?.focus();
  };

  useEffect(() => {
    const listening = new AbortController();
    const closeIfOutside = ({ target }: Event): void => {
      if (target instanceof Node && !root.current?.contains(target)) setOpen(false);
    };
    if (open)
      for (const type of ['pointerdown', 'focusin'])
        addEventListener(type, closeIfOutside, { signal: listening.signal });
    return () => listening.abort();
  }, [open]);

  return (
    <div
      ref={root}
      className="relative min-w-0"
      onKeyDown={(event) => {
        if (event.key !== 'Escape' || !open) return;
        event.stopPropagation();
        close();
      }}
    >
      <Button
        ref={setButton}
        aria-label={label}
        aria-expanded={open}
        onClick={() => setOpen(!open)}
        {...look}
      >
        {opener}
        <ChevronDown size={14} className="shrink-0 text-muted" />
      </Button>
      {open && (
        <div
          className={clsx(
            'absolute top-full z-20 mt-1 max-h-[75vh] w-64 overflow-y-auto rounded-xl border bg-card p-1.5 shadow-xl',
            align === 'end' ? 'end-0' : 'start-0',
          )}
        >
          {children(close)}
        </div>
      )}
    </div>
  );
}
