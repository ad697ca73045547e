import { createContext, use } from 'react';
import type { TeamReport } from '@/server/analytics/reports/report';
import { required } from '@/server/platform/required';
import type { Day } from '@/server/platform/time/days';

/** Where a page's reports come from: one app, or all of a team's. */
export interface ReportSource {
  id: string;
  name: string;
  today: Day;
  /** Undefined if the apps differ in it. */
  timezone: string | undefined;
  /** Reports by hour need raw events and one zone, so earlier days cannot have them. */
  firstHourlyDay: Day;
  /** What `/report` is added to in the API. */
  apiUrl: string;
  /** For a visitor who can open the Set-up page. */
  setupPath?: string;
  /** By id, where reports have the dimension `app`. */
  appNames?: Map<string, string>;
  /** For a source that is not told of new events. */
  refetchInterval?: number;
  run(query: string): Promise<TeamReport>;
}

export const SourceContext = createContext<ReportSource | undefined>(undefined);

export function useSource(): ReportSource {
  return required(use(SourceContext), 'a source of reports');
}
