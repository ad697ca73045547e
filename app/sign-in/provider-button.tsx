'use client';

import type { ReactNode } from 'react';
import { land } from '@/components/ui/announcement';
import { Button } from '@/components/ui/button';
import { ProblemText } from '@/components/ui/notice';
import { useAction } from '@/components/ui/use-action';
import { beginSignIn, redirectToProvider } from '../actions';

export function ProviderButton({
  provider,
  name,
  next,
}: Record<'provider' | 'name' | 'next', string>): ReactNode {
  const signingIn = useAction(async () => land(await beginSignIn(provider, next)), { readOnly: true });
  return (
    // The form's own action takes a click that comes before the page's scripts.
    <form
      action={redirectToProvider.bind(null, provider, next)}
      onSubmit={(event) => {
        event.preventDefault();
        signingIn.run();
      }}
      className="grid gap-2"
    >
      <Button type="submit" aria-busy={signingIn.isPending}>
        Continue with {name}
      </Button>
      <ProblemText error={signingIn.error} />
    </form>
  );
}
