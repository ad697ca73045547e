import { useQuery } from '@tanstack/react-query';
import type { KnownNames } from '@/server/analytics/reports/known-names';
import { trpc } from '../api';
import { LIVE } from '../shell/app-context';
import { useSource } from './source';
import { useView } from './view';

/** The app's trait keys and experiment names. Both are empty while they load, and for a whole team. */
export function useKnownNames(): KnownNames & { isLoading: boolean } {
  const [{ id: appId, appNames }, { debug }] = [useSource(), useView()];
  const { data, isLoading } = useQuery(
    trpc.reports.names.queryOptions({ appId, debug }, { enabled: appNames === undefined, ...LIVE }),
  );
  // In `by`, a comma parts two names.
  const traits = data?.traits.filter((key) => !key.includes(',')) ?? [];
  return { traits, experiments: data?.experiments ?? [], isLoading };
}
