import { queryOptions, useQuery, type UseQueryOptions } from '@tanstack/react-query';
import { api } from '@/components/api';
import { dimensionNoun } from '@/components/report/labels';
import { useView, type View } from '@/components/report/view';
import { LIVE, useApp } from '@/components/shell/app-context';
import { answerIn, type QueryState, stateOf } from '@/components/ui/query-state';
import type { InsightName } from '@/server/analytics/insights/insight-query';
import type { Insight } from '@/server/analytics/run-insight';
import { formatDay } from '@/server/platform/time/days';

type Params = Record<string, string | undefined>;

export interface InsightQuery<Name extends InsightName> {
  name: Name;
  query: string;
  state: QueryState<Insight<Name>>;
  answer: Insight<Name> | undefined;
}

/** The one kind that the page is filtered by. */
export function kindIn({ filters }: View): string | undefined {
  return filters.find(({ dimension }) => dimension === 'kind')?.anyOf[0] ?? undefined;
}

export function insightQuery(view: View, own: Params): string {
  const params = {
    from: formatDay(view.range.from),
    to: formatDay(view.range.to),
    kind: kindIn(view),
    debug: view.debug ? 'true' : undefined,
    ...own,
  };
  return new URLSearchParams(
    Object.entries(params).flatMap(([name, value]) => (value ? [[name, value]] : [])),
  ).toString();
}

export function insightOptions<Name extends InsightName>(
  appId: string,
  name: Name,
  query: string,
): UseQueryOptions<Insight<Name>> {
  const queryKey: readonly unknown[] = ['insight', appId, name, query];
  const run = (): Promise<object> => api.insights.run.query({ appId, name, query });
  return queryOptions({
    queryKey,
    queryFn: () => run() as Promise<Insight<Name>>,
    ...LIVE,
  });
}

export function useInsight<Name extends InsightName>(
  name: Name,
  own: Params = {},
  enabled = true,
): InsightQuery<Name> {
  const [{ appId }, view] = [useApp(), useView()];
  const query = insightQuery(view, own);
  const odd = view.filters.find(
    ({ dimension, anyOf }) => dimension !== 'kind' || anyOf.length > 1 || anyOf[0] === null,
  );
  const conflict = odd && {
    field: odd.dimension,
    message: `Insights can be filtered by one kind, and not by this ${dimensionNoun(odd.dimension)}.`,
  };
  const result = useQuery({ ...insightOptions(appId, name, query), enabled: enabled && !conflict });
  const state = stateOf(result, conflict);
  return { name, query, state, answer: answerIn(state) };
}
