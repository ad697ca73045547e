import { keepPreviousData, skipToken, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Report } from '@/server/analytics/reports/report';
import { api } from '../api';
import { LIVE, useApp } from '../shell/app-context';
import { type ReportSpec, type Plan, planReport } from './plan';
import { useView } from './view';

/** Old numbers stay while new ones load, so they carry the spec that they were fetched for. */
export interface ReportData extends Report {
  spec: ReportSpec;
}

export interface ReportQuery extends Plan {
  spec: ReportSpec;
  result: UseQueryResult<ReportData>;
}

export function useReport(spec: ReportSpec, enabled = true): ReportQuery {
  const { appId } = useApp();
  const plan = planReport(spec, useView());
  const { query } = plan;
  const run = async (): Promise<ReportData> => ({ ...(await api.reports.run.query({ appId, query })), spec });
  const result = useQuery({
    queryKey: ['report', appId, query],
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
