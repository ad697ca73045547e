import { keepPreviousData, skipToken, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { TeamReport } from '@/server/analytics/reports/team-report';
import { LIVE } from '../shell/app-context';
import { type ReportSpec, type Plan, planReport, withAbleUnit } from './plan';
import { useSource } from './source';
import { useView } from './view';

/** Old numbers stay while new ones load, so they carry the spec that they were fetched for. */
export interface ReportData extends TeamReport {
  spec: ReportSpec;
  receivedAt: number;
}

export interface ReportQuery extends Plan {
  spec: ReportSpec;
  result: UseQueryResult<ReportData>;
}

export function useReport(asked: ReportSpec, enabled = true): ReportQuery {
  const [source, view] = [useSource(), useView()];
  const spec = withAbleUnit(asked, view);
  const plan = planReport(spec, view);
  const { query } = plan;
  const run = async (): Promise<ReportData> => ({
    ...(await source.run(query)),
    spec,
    receivedAt: Date.now(),
  });
  const result = useQuery({
    queryKey: ['report', source.id, query],
    refetchInterval: source.refetchInterval,
    queryFn: enabled && !plan.conflict ? run : skipToken,
    placeholderData: enabled && !plan.conflict ? keepPreviousData : undefined,
    ...LIVE,
  });
  return { ...plan, spec, result };
}

/** The same report for the range that is compared with. Undefined while there is none. */
export function useEarlierReport(spec: ReportSpec): ReportData | undefined {
  const { before } = useView();
  return useReport({ ...spec, range: before }, before !== undefined).result.data;
}
