import { useQuery } from '@tanstack/react-query';
import { trpc } from '@/components/api';
import { useView } from '@/components/report/view';
import { LIVE, useApp } from '@/components/shell/app-context';
import { answerIn, mapState, stateOf } from '@/components/ui/query-state';
import type { Insight } from '@/server/analytics/run-insight';
import { useSplit } from '../split-select';
import { audienceQuery, conflictIn, type InsightQuery } from '../use-insight';

/** A recorded experiment's result, for the page's filters and split. Its record says which insight that is. */
export function useResult<Name extends 'experiment' | 'impact'>(name: Name, id: string): InsightQuery<Name> {
  const [{ appId }, view] = [useApp(), useView()];
  const [query, conflict] = [audienceQuery(view, { by: useSplit() }), conflictIn(view, name)];
  const result = useQuery(
    trpc.experiments.result.queryOptions({ appId, id, query }, { ...LIVE, enabled: !conflict }),
  );
  const state = mapState(stateOf(result, conflict), (data: object) => data as Insight<Name>);
  return { name, path: `/experiments/${id}${query && `?${query}`}`, state, answer: answerIn(state) };
}
