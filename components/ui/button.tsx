import clsx from 'clsx';
import Link from 'next/link';
import type { ComponentProps, MouseEvent, ReactNode } from 'react';

const TONES = {
  primary: 'border-accent bg-accent text-on-accent hover:opacity-90',
  plain: 'border-edge bg-card hover:bg-wash',
  quiet: 'border-transparent text-muted hover:bg-wash hover:text-ink',
  danger: 'border-edge bg-card text-bad hover:bg-wash',
};

export interface ButtonStyleProps {
  tone?: keyof typeof TONES;
  small?: boolean;
  className?: string;
}

export function buttonClass({ tone = 'plain', small, className }: ButtonStyleProps): string {
  return clsx(
    'inline-flex shrink-0 items-center justify-center gap-1.5 rounded-lg border font-medium whitespace-nowrap disabled:opacity-60 aria-busy:opacity-70',
    small ? 'h-7 px-2 text-xs' : 'h-9 px-3',
    TONES[tone],
    className,
  );
}

/** The second click of a double click, which lands on whatever the first one put there. */
export function isRepeatClick({ detail }: MouseEvent): boolean {
  return detail > 1;
}

export function Button({
  tone,
  small,
  className,
  ...props
}: ButtonStyleProps & ComponentProps<'button'>): ReactNode {
  return <button type="button" className={buttonClass({ tone, small, className })} {...props} />;
}

export function ButtonLink({
  tone,
  small,
  className,
  ...props
}: ButtonStyleProps & ComponentProps<typeof Link>): ReactNode {
  return <Link className={buttonClass({ tone, small, className })} {...props} />;
}
