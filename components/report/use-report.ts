import {
  keepPreviousData,
  skipToken,
  useQueries,
  useQuery,
  type UseQueryOptions,
} from '@tanstack/react-query';
import type { TeamReport } from '@/server/analytics/reports/report';
import { required } from '@/server/platform/required';
import { LIVE } from '../shell/app-context';
import { answerIn, type Conflict, mapState, type QueryState, stateOf } from '../ui/query-state';
import { planReport, type ReportSpec, withAbleUnit } from './plan';
import { type ReportSource, useSource } from './source';
import { useView, type View } from './view';

/** Old numbers stay while new ones load, so they carry the question that they answer. */
export interface ReportData extends TeamReport {
  spec: ReportSpec;
  query: string;
  receivedAt: number;
}

/** One for each spec, and undefined for a spec that cannot take the page's filters. */
export type Reports = (ReportData | undefined)[];

export interface ReportQuery<T = ReportData> {
  specs: ReportSpec[];
  queries: string[];
  state: QueryState<T>;
  /** Never another question's. */
  answer: T | undefined;
}

interface Request extends Pick<ReportQuery, 'specs' | 'queries'> {
  conflict: Conflict | undefined;
  options: UseQueryOptions<Reports>;
}

function requestFor(asked: ReportSpec[], source: ReportSource, view: View, enabled = true): Request {
  const parts = asked
    .map((spec) => withAbleUnit(spec, view))
    .map((spec) => ({ spec, ...planReport(spec, view, source.appNames !== undefined) }));
  const queries = parts.flatMap(({ query }) => query ?? []);
  const isAsked = enabled && queries.length > 0;
  const run = async ({ spec, query }: (typeof parts)[number]): Promise<ReportData | undefined> => {
    if (query === undefined) return undefined;
    const report = await source.run(query);
    return { ...(report.comparison ?? report), spec, query, receivedAt: Date.now() };
  };
  return {
    specs: parts.map(({ spec }) => spec),
    queries,
    conflict: queries.length === 0 ? parts[0]?.conflict : undefined,
    options: {
      // What is not asked has no key of its own, or it would find an answer in the cache.
      queryKey: ['report', source.id, isAsked && parts.map(({ query }) => query)],
      queryFn: isAsked ? () => Promise.all(parts.map(run)) : skipToken,
      placeholderData: isAsked ? keepPreviousData : undefined,
      refetchInterval: source.refetchInterval,
      ...LIVE,
    },
  };
}

/** Reports that are drawn together arrive together, so that no card mixes old numbers with new. */
export function useReports(asked: ReportSpec[], enabled = true): ReportQuery<Reports> {
  const { options, conflict, ...request } = requestFor(asked, useSource(), useView(), enabled);
  const state = stateOf(useQuery(options), conflict);
  return { ...request, state, answer: answerIn(state) };
}

export function useReport(spec: ReportSpec, enabled = true): ReportQuery {
  const reports = useReports([spec], enabled);
  const state = mapState(reports.state, ([only]) => required(only, 'a report'));
  return { ...reports, state, answer: answerIn(state) };
}

/** Each by itself, sharing its request with `useReport`. */
export function useAnswers(specs: ReportSpec[]): Reports {
  const [source, view] = [useSource(), useView()];
  const requests = specs.map((spec) => requestFor([spec], source, view));
  const ids = requests.map(({ options }) => JSON.stringify(options.queryKey));
  // A query may be listed only once.
  const distinct = [...new Map(requests.map(({ options }, index) => [ids[index], options]))];
  const results = useQueries({ queries: distinct.map(([, options]) => options) });
  const answers = new Map(results.map((result, index) => [distinct[index]?.[0], answerIn(stateOf(result))]));
  return ids.map((id) => answers.get(id)?.[0]);
}

/** The same report for the range that is compared with. Undefined while there is none. */
export function useEarlierReport(spec: ReportSpec): ReportData | undefined {
  return useReport({ ...spec, earlier: true }, useView().before !== undefined).answer;
}

export function isEmpty({ rows, spec }: ReportData): boolean {
  return !rows.some((row) => spec.metrics.some((metric) => row[metric]));
}
