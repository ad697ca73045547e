'use client';

import type { ReactNode } from 'react';
import { ActionButton } from '../ui/action-button';
import type { ButtonStyleProps } from '../ui/button';
import { signOut } from './session';

export function SignOut({ next, ...style }: ButtonStyleProps & { next?: string }): ReactNode {
  return (
    <ActionButton onAct={() => signOut(next)} {...style}>
      Sign out
    </ActionButton>
  );
}
