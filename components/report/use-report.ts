import { keepPreviousData, skipToken, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Report } from '@/server/analytics/reports/report';
import { api } from '../api';
import { LIVE, useApp } from '../shell/app-context';
import { type Ask, type Plan, planReport } from './plan';
import { useView } from './view';

/** Old numbers stay while new ones load, so they carry the question that they answer. */
export interface Answer extends Report {
  ask: Ask;
}

export interface Asked extends Plan {
  ask: Ask;
  result: UseQueryResult<Answer>;
}

export function useReport(ask: Ask, wanted = true): Asked {
  const { appId } = useApp();
  const plan = planReport(ask, useView());
  const { query } = plan;
  const run = async (): Promise<Answer> => ({ ...(await api.reports.run.query({ appId, query })), ask });
  const result = useQuery({
    queryKey: ['report', appId, query],
    queryFn: wanted && !plan.obstacle ? run : skipToken,
    placeholderData: wanted && !plan.obstacle ? keepPreviousData : undefined,
    ...LIVE,
  });
  return { ...plan, ask, result };
}

/** The same report for the range that is compared with. Undefined while there is none. */
export function useEarlierReport(ask: Ask): Answer | undefined {
  const { before } = useView();
  return useReport({ ...ask, range: before }, before !== undefined).result.data;
}
