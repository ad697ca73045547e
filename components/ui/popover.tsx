'use client';

import { Popover as Base } from '@base-ui/react/popover';
import { type ReactNode, useState } from 'react';
import { buttonClass } from './button';
import { Chevron, POPUP, POSITIONER } from './popup';

interface PopoverProps {
  /** The content of the button that opens it. */
  trigger: ReactNode;
  title: string;
  children: (close: () => void) => ReactNode;
}

/** A panel of ordinary controls under a button. Escape, a click outside or tabbing away closes it. */
export function Popover({ trigger, title, children }: PopoverProps): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <Base.Root open={open} onOpenChange={setOpen}>
      <Base.Trigger className={buttonClass({})}>
        {trigger}
        <Chevron />
      </Base.Trigger>
      <Base.Portal>
        <Base.Positioner align="end" {...POSITIONER}>
          <Base.Popup aria-label={title} className={POPUP}>
            {children(() => setOpen(false))}
          </Base.Popup>
        </Base.Positioner>
      </Base.Portal>
    </Base.Root>
  );
}
