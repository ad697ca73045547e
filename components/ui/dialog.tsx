'use client';

import clsx from 'clsx';
import { X } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { Button, type ButtonStyleProps } from './button';
import { Form, type Values } from './form';

interface DialogProps extends ButtonStyleProps {
  /** The content of the button that opens it. */
  trigger: ReactNode;
  /** Names that button, where its content does not. */
  label?: string;
  title: string;
  wide?: boolean;
  children: (close: () => void) => ReactNode;
}

/** The browser's own modal, which traps focus, closes on Escape and gives focus back. */
export function Dialog({ trigger, label, title, wide, children, ...buttonStyle }: DialogProps): ReactNode {
  const [open, setOpen] = useState(false);
  const id = useId();
  const close = (): void => (document.getElementById(id) as HTMLDialogElement | null)?.close();
  return (
    <>
      <Button
        aria-label={label}
        title={label}
        aria-haspopup="dialog"
        onClick={() => setOpen(true)}
        {...buttonStyle}
      >
        {trigger}
      </Button>
      {open && (
        <dialog
          id={id}
          ref={(dialog) => void (dialog?.open === false && dialog.showModal())}
          aria-label={title}
          onClose={() => setOpen(false)}
          onMouseDown={(event) => event.target === event.currentTarget && close()}
          className={clsx(
            'mx-auto rounded-2xl border bg-card text-start text-sm font-normal whitespace-normal text-ink shadow-2xl backdrop:bg-black/50',
            wide ? 'mt-[8vh] w-[min(52rem,calc(100vw-2rem))]' : 'my-auto w-[min(40rem,calc(100vw-2rem))]',
          )}
        >
          <div className="grid grid-cols-1 gap-4 p-5">
            <div className="flex items-start justify-between gap-4">
              <h2 className="min-w-0 text-base font-semibold wrap-anywhere">{title}</h2>
              <Button small tone="quiet" aria-label="Close" onClick={close}>
                <X size={14} />
              </Button>
            </div>
            {children(close)}
          </div>
        </dialog>
      )}
    </>
  );
}

interface ConfirmProps extends ButtonStyleProps {
  /** The verb, on both buttons. */
  action: string;
  title: string;
  onConfirm: (values: Values) => Promise<unknown>;
  children: ReactNode;
}

/** Asks before something that cannot be undone. */
export function Confirm({
  action,
  title,
  onConfirm,
  children,
  tone = 'danger',
  ...buttonStyle
}: ConfirmProps): ReactNode {
  return (
    <Dialog trigger={action} title={title} tone={tone} {...buttonStyle}>
      {(close) => (
        <Form
          submit={action}
          tone={tone === 'danger' ? tone : 'primary'}
          onSubmit={(values) => onConfirm(values).then(close)}
        >
          {children}
        </Form>
      )}
    </Dialog>
  );
}
