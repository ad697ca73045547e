import type { ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { pageServices } from '@/server/boot/services';
import { signInWith } from '../actions';

/** A button for each sign-in provider that the operator has set up. */
export function Providers({ next }: { next: string }): ReactNode {
  const { github, oidc } = pageServices().settings;
  return Object.entries({ github: github && 'GitHub', oidc: oidc?.name }).map(
    ([provider, name]) =>
      name && (
        <form key={provider} action={signInWith.bind(null, provider, next)} className="grid">
          <Button type="submit">Continue with {name}</Button>
        </form>
      ),
  );
}
