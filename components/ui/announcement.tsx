'use client';

import { X } from 'lucide-react';
import { usePathname } from 'next/navigation';
import { type ReactNode, useEffect, useState } from 'react';
import { Button } from './button';

// The text travels in the tab's storage, since anyone could put words into an address.
const KEY = 'tessera-announcement';

/** Says what happened, where the form that did it is no longer on screen. */
export function announce(text: string): void {
  dispatchEvent(new CustomEvent(KEY, { detail: text }));
}

/**
 * Ends a change on another page, which says what happened. That page is loaded afresh, so nothing
 * cached outlives the change. The promise never settles, so the form stays busy until it is gone.
 */
export function land(path: string, text?: string): Promise<never> {
  if (text) withStorage((storage) => storage.setItem(KEY, text));
  // The Back button may bring this page back as it was left.
  addEventListener('pageshow', ({ persisted }) => persisted && location.reload());
  location.assign(path);
  return new Promise(() => undefined);
}

function withStorage(act: (storage: Storage) => void): void {
  try {
    act(sessionStorage);
  } catch {
    // The browser forbids storage, which costs only the announcement.
  }
}

/** Shows the latest announcement until it is dismissed or the page is left. */
export function Announcement(): ReactNode {
  const path = usePathname();
  const [shown, setShown] = useState<{ text: string; path: string }>();
  if (shown && shown.path !== path) setShown(undefined);
  useEffect(() => {
    const show = (event: Event): void => setShown({ text: (event as CustomEvent<string>).detail, path });
    addEventListener(KEY, show);
    withStorage((storage) => {
      const text = storage.getItem(KEY);
      storage.removeItem(KEY);
      if (text) announce(text);
    });
    return () => removeEventListener(KEY, show);
  }, [path]);
  return (
    <div aria-live="polite" className="pointer-events-none fixed inset-x-4 bottom-4 z-50 flex justify-center">
      {shown && (
        <div className="flex max-w-xl items-center gap-3 rounded-xl border border-edge bg-card py-2 ps-4 pe-2 shadow-2xl">
          <p role="status" className="min-w-0 font-medium wrap-anywhere">
            {shown.text}
          </p>
          <Button
            small
            tone="quiet"
            aria-label="Dismiss"
            className="pointer-events-auto"
            onClick={() => setShown(undefined)}
          >
            <X size={14} />
          </Button>
        </div>
      )}
    </div>
  );
}
