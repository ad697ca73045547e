'use client';

import type { ComponentProps, ReactNode } from 'react';
import { Button, isRepeatClick } from './button';
import { useInBrowser } from './in-browser';
import { ProblemText } from './notice';
import { useAction } from './use-action';

interface ActionButtonProps extends Omit<ComponentProps<typeof Button>, 'onClick'> {
  onAct: () => Promise<unknown>;
  /** Shown beside the button after a success. */
  done?: string;
  /** It only fetches something. */
  readOnly?: boolean;
}

/** A change that has no fields and needs no warning. What went wrong is shown after the button. */
export function ActionButton({ onAct, done, readOnly, disabled, ...button }: ActionButtonProps): ReactNode {
  const action = useAction(onAct, { readOnly });
  const inBrowser = useInBrowser();
  return (
    <>
      <Button
        aria-busy={action.isPending}
        aria-disabled={action.isHeld}
        disabled={disabled || !inBrowser}
        onClick={(event) => isRepeatClick(event) || action.run()}
        {...button}
      />
      {done && (
        <span role="status" className="text-good">
          {action.isDone && done}
        </span>
      )}
      <ProblemText error={action.error} />
    </>
  );
}
