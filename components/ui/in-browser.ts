import { useSyncExternalStore } from 'react';

const never = (): (() => void) => () => undefined;

/** False while the server's HTML is being matched, when what only the browser knows must not show yet. */
export function useInBrowser(): boolean {
  return useSyncExternalStore(
    never,
    () => true,
    () => false,
  );
}
