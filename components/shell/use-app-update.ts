import { useRouter } from 'next/navigation';
import { api, change } from '../api';
import { useApp } from './app-context';

type Changes = Parameters<typeof api.apps.update.mutate>[0]['changes'];

/** Changes the app's settings, and has the page show them. */
export function useAppUpdate(): (changes: Changes) => Promise<void> {
  const [{ appId }, router] = [useApp(), useRouter()];
  return async (changes) => {
    await change(api.apps.update.mutate({ appId, changes }));
    router.refresh();
  };
}
