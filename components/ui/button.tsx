import clsx from 'clsx';
import Link from 'next/link';
import type { ComponentProps, ReactNode } from 'react';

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
    'inline-flex shrink-0 items-center justify-center gap-1.5 rounded-lg border font-medium whitespace-nowrap disabled:opacity-60',
    small ? 'h-7 px-2 text-xs' : 'h-9 px-3',
    TONES[tone],
    className,
  );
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
