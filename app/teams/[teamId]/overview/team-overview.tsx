'use client';

import type { ReactNode } from 'react';
import { breakdownSpec, overviewHeadlines } from '@/app/apps/[appId]/overview-specs';
import { api } from '@/components/api';
import { BreakdownCard } from '@/components/report/cards';
import { Headlines } from '@/components/report/headlines';
import { IgnoredNotice } from '@/components/report/ignored-notice';
import { Columns, ViewControls } from '@/components/report/report-page';
import { type ReportSource, SourceContext } from '@/components/report/source';
import { useView } from '@/components/report/view';
import { Page } from '@/components/shell/page';
import { realApps } from '@/components/shell/team-apps';
import { ButtonLink } from '@/components/ui/button';
import { EmptyState } from '@/components/ui/notice';
import type { TeamWithApps } from '@/server/accounts/teams/workspace';
import type { Day } from '@/server/platform/time/days';
import { AppsChart, AppsTable } from './side-by-side';

const REFETCH_MS = 30_000;

interface TeamOverviewProps {
  team: TeamWithApps;
  today: Day;
  serverUrl: string;
}

export function TeamOverview(props: TeamOverviewProps): ReactNode {
  const title = <bdi>{props.team.name}</bdi>;
  if (realApps(props.team).length === 0) {
    return (
      <Page title={title}>
        <EmptyState title="No apps to add up" text="Simulated apps are left out here.">
          {props.team.role !== 'viewer' && <ButtonLink href="/new">New app</ButtonLink>}
        </EmptyState>
      </Page>
    );
  }
  return (
    <SourceContext value={sourceOf(props)}>
      <Page
        title={title}
        lead="Each app counts in its own time zone, and a phone with two apps is two devices."
        aside={<ViewControls />}
      >
        <IgnoredNotice />
        <Cards />
      </Page>
    </SourceContext>
  );
}

function Cards(): ReactNode {
  const headlines = overviewHeadlines(useView().unit);
  return (
    <>
      <Headlines headlines={headlines} />
      <AppsTable headlines={headlines} />
      <AppsChart headlines={headlines} />
      <Columns>
        <BreakdownCard title="Surfaces" spec={breakdownSpec('surface')} />
        <BreakdownCard title="Platforms" spec={breakdownSpec('platform')} />
      </Columns>
    </>
  );
}

function sourceOf({ team, today, serverUrl }: TeamOverviewProps): ReportSource {
  const [teamId, apps] = [team.id, realApps(team)];
  const [timezone, another] = new Set(apps.map((app) => app.timezone));
  return {
    id: teamId,
    name: team.name,
    today,
    timezone: another ? undefined : timezone,
    firstHourlyDay: another ? Infinity : today - Math.min(...apps.map((app) => app.retentionDays)) + 1,
    apiUrl: `${serverUrl}/api/v1`,
    appNames: new Map(apps.map(({ id, name }) => [id, name])),
    refetchInterval: REFETCH_MS,
    run: (query) => api.reports.team.query({ teamId, query }),
  };
}
