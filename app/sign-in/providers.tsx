import type { ReactNode } from 'react';
import { pageServices } from '@/server/boot/services';
import { ProviderButton } from './provider-button';

/** A button for each sign-in provider that the operator has set up. */
export function Providers({ next }: { next: string }): ReactNode {
  const { github, oidc } = pageServices().settings;
  return Object.entries({ github: github && 'GitHub', oidc: oidc?.name }).map(
    ([provider, name]) => name && <ProviderButton key={provider} {...{ provider, name, next }} />,
  );
}
