'use client';

import clsx from 'clsx';
import { X } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { FieldError } from '../problem';
import { announce } from './announcement';
import { asShown } from './as-shown';
import { Button, type ButtonStyleProps, isRepeatClick } from './button';
import { Code } from './copy';
import { editedControls } from './edits';
import { Field, Form, type Values } from './form';
import { useInBrowser } from './in-browser';

interface DialogProps extends ButtonStyleProps {
  /** The content of the button that opens it. */
  trigger: ReactNode;
  /** Names that button, where its content does not. */
  label?: string;
  title: string;
  wide?: boolean;
  children: (close: () => void) => ReactNode;
}

/** While it shows a secret, or waits for the answer to a change, only its Close button closes it. */
function mustStayOpen(dialog: HTMLDialogElement): boolean {
  return dialog.querySelector('[data-shown-once], [type=submit][aria-busy=true]') !== null;
}

function hasEdits(dialog: HTMLDialogElement): boolean {
  return [...dialog.querySelectorAll('form')].some((form) => editedControls(form).length > 0);
}

const ON_PURPOSE = 'on purpose';

/** The browser's own modal, which traps focus, closes on Escape and gives focus back. */
export function Dialog({ trigger, label, title, wide, children, ...buttonStyle }: DialogProps): ReactNode {
  const [open, setOpen] = useState(false);
  const [id, inBrowser] = [useId(), useInBrowser()];
  const close = (): void => (document.getElementById(id) as HTMLDialogElement | null)?.close(ON_PURPOSE);
  return (
    <>
      <Button
        aria-label={label}
        title={label}
        aria-haspopup="dialog"
        disabled={!inBrowser}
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
          onCancel={(event) => mustStayOpen(event.currentTarget) && event.preventDefault()}
          onClose={({ target, currentTarget: dialog }) => {
            if (target !== dialog) return;
            // Browsers let a second Escape through, whatever the page says.
            if (dialog.returnValue !== ON_PURPOSE && mustStayOpen(dialog)) dialog.showModal();
            else setOpen(false);
          }}
          onMouseDown={(event) => {
            const dialog = event.currentTarget;
            if (event.target !== dialog || isRepeatClick(event)) return;
            if (!mustStayOpen(dialog) && !hasEdits(dialog)) close();
          }}
          className={clsx(
            'mx-auto rounded-2xl border bg-card text-start text-sm font-normal whitespace-normal text-ink shadow-2xl backdrop:bg-black/50',
            wide ? 'mt-[8vh] w-[min(52rem,calc(100vw-2rem))]' : 'my-auto w-[min(40rem,calc(100vw-2rem))]',
          )}
        >
          <div className="grid grid-cols-1 gap-4 p-5">
            <div className="flex items-start justify-between gap-4">
              <h2 className="min-w-0 text-base font-semibold wrap-anywhere">{title}</h2>
              <Button
                small
                tone="quiet"
                aria-label="Close"
                onClick={(event) => isRepeatClick(event) || close()}
              >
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

/** A secret that cannot be shown again. Neither Escape nor a click beside its dialog discards it. */
export function ShownOnce({ text, what }: { text: string; what: string }): ReactNode {
  return (
    <div data-shown-once>
      <Code text={text} what={what} />
    </div>
  );
}

interface ConfirmProps extends ButtonStyleProps {
  /** The verb, on both buttons. */
  action: string;
  title: string;
  /** A name that must be typed first. */
  typeToConfirm?: string;
  /** Announced after a success. */
  done?: string;
  onConfirm: (values: Values) => Promise<unknown>;
  children: ReactNode;
}

/** Asks before something that cannot be undone. */
export function Confirm({
  action,
  title,
  typeToConfirm,
  done,
  onConfirm,
  children,
  tone = 'danger',
  ...buttonStyle
}: ConfirmProps): ReactNode {
  async function confirm(values: Values): Promise<void> {
    if (typeToConfirm !== undefined && asShown(values.text('confirmation')) !== asShown(typeToConfirm))
      throw new FieldError('confirmation', 'That is not what it is called.');
    await onConfirm(values);
    if (done) announce(done);
  }
  return (
    <Dialog trigger={action} title={title} tone={tone} {...buttonStyle}>
      {(close) => (
        <Form
          submit={action}
          tone={tone === 'danger' ? tone : 'primary'}
          onSubmit={(values) => confirm(values).then(close)}
        >
          {children}
          {typeToConfirm !== undefined && (
            <Field
              name="confirmation"
              label={`Type ${typeToConfirm} to confirm`}
              autoComplete="off"
              autoCapitalize="off"
              required={asShown(typeToConfirm) !== ''}
            />
          )}
        </Form>
      )}
    </Dialog>
  );
}
