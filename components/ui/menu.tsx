'use client';

import { Menu as Base } from '@base-ui/react/menu';
import clsx from 'clsx';
import { type ReactElement, type ReactNode, useRef } from 'react';
import { buttonClass, type ButtonStyleProps } from './button';
import { Chevron, POPUP, POPUP_ITEM, POSITIONER } from './popup';

interface MenuProps extends ButtonStyleProps {
  /** The content of the button that opens it. */
  trigger: ReactNode;
  /** Names that button, where its content does not. */
  label?: string;
  align?: 'start' | 'end';
  children: ReactNode;
}

/** Links and commands under a button. A panel with fields is a `Popover`. */
export function Menu({ trigger, label, align = 'start', children, ...buttonStyle }: MenuProps): ReactNode {
  // In the body, the menu would be outside every landmark.
  const container = useRef<HTMLDivElement>(null);
  return (
    <div ref={container} className="min-w-0">
      <Base.Root>
        <Base.Trigger aria-label={label} className={buttonClass(buttonStyle)}>
          {trigger}
          <Chevron />
        </Base.Trigger>
        <Base.Portal container={container}>
          <Base.Positioner align={align} {...POSITIONER}>
            <Base.Popup className={POPUP}>{children}</Base.Popup>
          </Base.Positioner>
        </Base.Portal>
      </Base.Root>
    </div>
  );
}

export function MenuItem(props: { onClick: () => void; children: ReactNode }): ReactNode {
  return <Base.Item className={POPUP_ITEM} {...props} />;
}

/** Makes an item of its child, which is a `Link` or an `a`. */
export function MenuLink({ className, children }: { className?: string; children: ReactElement }): ReactNode {
  return <Base.LinkItem closeOnClick className={clsx(POPUP_ITEM, className)} render={children} />;
}

export const MenuGroup = Base.Group;
export const MenuGroupLabel = Base.GroupLabel;
