'use client';

import { useQuery } from '@tanstack/react-query';
import { createContext, type ReactNode, use, useEffect, useRef } from 'react';
import type { TeamRole } from '@/server/accounts/teams/teams';
import type { DataVersion } from '@/server/analytics/reports/data-version';
import type { AppView } from '@/server/model/app';
import { required } from '@/server/platform/required';
import type { Day } from '@/server/platform/time/days';
import { api, queryClient, trpc } from '../api';
import { type ReportSource, SourceContext } from '../report/source';
import { ConversionNotice } from './conversion-notice';

const POLL_MS = 700;
/** An open page spends at most a fifth of its time asking for reports, however busy the app is. */
const REFETCH_DELAY_FACTOR = 4;

interface AppScope {
  app: AppView;
  /** A `guest` came by a share link, and sees reports only. */
  role: TeamRole | 'guest';
  /** The path of the app's pages. */
  base: string;
  /** The public address of this Tessera. */
  serverUrl: string;
}

export interface CurrentApp extends AppScope {
  appId: string;
  today: Day;
  hasEvents: boolean;
  hasOnlyDebug: boolean;
  canEdit: boolean;
}

const AppContext = createContext<CurrentApp | undefined>(undefined);

export function useApp(): CurrentApp {
  return required(use(AppContext), 'an AppProvider');
}

/** Says which app the pages are about, and keeps their numbers fresh. */
export function AppProvider({
  dataVersion: first,
  children,
  ...scope
}: AppScope & { dataVersion: DataVersion; children: ReactNode }): ReactNode {
  const appId = scope.app.id;
  const { data: dataVersion, dataUpdatedAt } = useQuery(
    trpc.reports.dataVersion.queryOptions({ appId }, { initialData: first, refetchInterval: POLL_MS }),
  );
  const shown = useRef({ version: first.version, nextRefetchAt: 0 });

  useEffect(() => {
    const started = Date.now();
    if (dataVersion.version === shown.current.version || started < shown.current.nextRefetchAt) return;
    shown.current = { version: dataVersion.version, nextRefetchAt: Infinity };
    void queryClient.invalidateQueries({ predicate: ({ meta }) => meta?.live === true }).finally(() => {
      shown.current.nextRefetchAt =
        Date.now() + REFETCH_DELAY_FACTOR * Math.max(0, Date.now() - started - POLL_MS / 2);
    });
  }, [dataVersion.version, dataUpdatedAt]);

  return (
    <AppContext
      value={{
        ...scope,
        appId,
        today: dataVersion.today,
        hasEvents: dataVersion.hasEvents,
        hasOnlyDebug: dataVersion.hasOnlyDebug,
        canEdit: scope.role === 'admin' || scope.role === 'owner',
      }}
    >
      <ConversionNotice conversion={dataVersion.conversion} />
      <SourceContext value={sourceOf(scope, dataVersion.today)}>{children}</SourceContext>
    </AppContext>
  );
}

function sourceOf({ app, role, base, serverUrl }: AppScope, today: Day): ReportSource {
  const appId = app.id;
  return {
    id: appId,
    name: app.name,
    today,
    timezone: app.timezone,
    firstHourlyDay: today - app.retentionDays + 1,
    apiUrl: `${serverUrl}/api/v1/apps/${appId}`,
    setupPath: role === 'guest' ? undefined : `${base}/setup`,
    run: (query) => api.reports.run.query({ appId, query }),
  };
}

/** Options for a query that is asked again whenever new events have been counted. */
export const LIVE = { meta: { live: true } };
