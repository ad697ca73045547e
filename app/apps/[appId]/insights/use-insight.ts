import { queryOptions, useQuery, type UseQueryOptions } from '@tanstack/react-query';
import { api } from '@/components/api';
import { dimensionNoun } from '@/components/report/labels';
import { useView, type View } from '@/components/report/view';
import { LIVE, useApp } from '@/components/shell/app-context';
import { answerIn, type Conflict, type QueryState, stateOf } from '@/components/ui/query-state';
import type { InsightName } from '@/server/analytics/insights/insight-query';
import type { Insight } from '@/server/analytics/run-insight';
import { isDeviceLabel } from '@/server/model/event';
import { isTrait } from '@/server/model/labels/filter';
import { formatDay } from '@/server/platform/time/days';

type Params = Record<string, string | string[] | undefined>;

export interface InsightQuery<Name extends InsightName> {
  name: Name;
  /** The API call, below the app's address. */
  path: string;
  state: QueryState<Insight<Name>>;
  answer: Insight<Name> | undefined;
}

/** The one kind that the page is filtered by. */
export function kindIn({ filters }: View): string | undefined {
  return filters.find(({ dimension }) => dimension === 'kind')?.anyOf[0] ?? undefined;
}

/** Says whom a question is about: the page's filters other than its kind, with the question's own parameters. */
export function audienceQuery({ filters, debug }: View, own: Params): string {
  const params = new URLSearchParams();
  for (const [name, value] of Object.entries({ ...own, debug: debug ? 'true' : undefined }))
    for (const each of [value ?? []].flat()) params.append(name, each);
  for (const { dimension, anyOf } of filters)
    if (dimension !== 'kind') for (const label of anyOf) params.append(dimension, label ?? '');
  return params.toString();
}

export function insightQuery(view: View, own: Params): string {
  const { from, to } = view.range;
  return audienceQuery(view, { from: formatDay(from), to: formatDay(to), kind: kindIn(view), ...own });
}

/** The first of the page's filters that this insight cannot take. */
export function conflictIn({ filters }: View, name: InsightName): Conflict | undefined {
  const hasUsers = name !== 'alerts' && name !== 'pushes';
  const odd = filters.find(({ dimension, anyOf }) => {
    if (dimension === 'kind') return anyOf.length > 1 || anyOf[0] === null;
    if (dimension === 'name') return name !== 'funnel';
    return !hasUsers || !(isDeviceLabel(dimension) || isTrait(dimension));
  });
  const able = hasUsers ? 'one kind, by device and by trait' : 'one kind';
  return (
    odd && {
      field: odd.dimension,
      message: `This can be filtered by ${able}, and not by this ${dimensionNoun(odd.dimension)}.`,
    }
  );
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
  const [query, conflict] = [insightQuery(view, own), conflictIn(view, name)];
  const result = useQuery({ ...insightOptions(appId, name, query), enabled: enabled && !conflict });
  const state = stateOf(result, conflict);
  return { name, path: `/insights/${name}?${query}`, state, answer: answerIn(state) };
}
