'use client';

import { Check, Copy } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { announce } from './announcement';
import { Button, type ButtonStyleProps } from './button';

const REFUSED = 'The browser did not allow copying. Select the text, and copy it yourself.';

async function copy(text: string, near: HTMLElement): Promise<void> {
  if (isSecureContext) return navigator.clipboard.writeText(text);
  // Over plain HTTP there is no clipboard API.
  const area = Object.assign(document.createElement('textarea'), { value: text });
  near.after(area);
  area.select();
  const isCopied = document.execCommand('copy');
  area.remove();
  if (!isCopied) throw new Error(REFUSED);
}

interface CopyProps {
  text: string;
  /** What is copied, such as "SDK key". */
  what: string;
  onCopy?: () => void;
}

export function CopyButton({
  text,
  what,
  onCopy,
  children,
  ...buttonStyle
}: CopyProps & ButtonStyleProps & { children?: ReactNode }): ReactNode {
  const [copied, setCopied] = useState(false);
  const finish = (): void => {
    setCopied(true);
    setTimeout(() => setCopied(false), 1500);
    onCopy?.();
  };
  return (
    <Button
      small
      aria-label={`Copy ${what}`}
      onClick={(event) => void copy(text, event.currentTarget).then(finish, () => announce(REFUSED))}
      {...buttonStyle}
    >
      {copied ? <Check size={13} className="text-good" /> : <Copy size={13} />}
      {children}
      <span role="status" className="sr-only">
        {copied && 'Copied'}
      </span>
    </Button>
  );
}

export function Code({ text, what, onCopy }: CopyProps): ReactNode {
  return (
    <div className="flex min-w-0 items-start gap-2 rounded-xl bg-wash p-2 ps-3">
      <pre
        role="group"
        aria-label={what}
        className="min-w-0 grow py-1 font-mono text-xs leading-5 whitespace-pre-wrap wrap-anywhere"
      >
        {text}
      </pre>
      <CopyButton {...{ text, what, onCopy }} />
    </div>
  );
}
