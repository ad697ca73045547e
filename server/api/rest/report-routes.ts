import { reaches } from '@/server/accounts/keys/api-keys';
import { queryFor, type ReportQuery } from '@/server/analytics/reports/report-query';
import { readChoice } from '@/server/analytics/reports/selection';
import { MAX_APPS_A_REPORT, teamTaskFor } from '@/server/analytics/reports/team-query';
import { listApps } from '@/server/model/app';
import { invalid } from '@/server/platform/refusal';
import { reportCsvReply, TYPES } from './downloads';
import { reportQuery, teamReportQuery } from './queries';
import { reportSchema, teamReportSchema } from './report-schema';
import { type Route, route } from './route';

const wantsJson = (params: URLSearchParams): boolean =>
  readChoice(params, 'format', ['json', 'csv']) === 'json';

/** A file has no `meta` to say that it was cut, so it is whole unless a limit is given. */
function forCsv(asked: ReportQuery, params: URLSearchParams): ReportQuery {
  if (asked.earlier && (params.has('limit') || asked.offset > 0))
    throw invalid('compare', 'compare: a CSV of two ranges cannot be paged; leave out limit and offset');
  return params.has('limit') ? asked : { ...asked, limit: Infinity };
}

export const reportRoutes: Route[] = [
  route({
    operationId: 'getReport',
    method: 'GET',
    path: '/api/v1/apps/:appId/report',
    summary: 'Get a report',
    access: 'app',
    scope: 'reports:read',
    description:
      'Filter by one key of the configuration with config.KEY=value. An unknown parameter is refused.',
    query: reportQuery,
    response: reportSchema,
    downloads: [TYPES.csv],
    async handle({ services, query }, app) {
      const asked = queryFor(app, query);
      if (wantsJson(query)) return { json: await services.reports.run(app, asked) };
      return reportCsvReply(asked, await services.reports.run(app, forCsv(asked, query)));
    },
  }),
  route({
    operationId: 'getTeamReport',
    method: 'GET',
    path: '/api/v1/report',
    summary: "Get a report on all the team's apps",
    access: 'team',
    scope: 'reports:read',
    description: `It covers the apps that the key reaches, up to ${MAX_APPS_A_REPORT}, and no simulated one. Each counts in its own time zone.`,
    query: teamReportQuery,
    response: teamReportSchema,
    downloads: [TYPES.csv],
    async handle({ services, query }, key) {
      const apps = (await listApps(services.db, key.teamId)).filter((app) => reaches(key, app));
      const task = teamTaskFor(apps, query);
      if (wantsJson(query)) return { json: await services.reports.team(key.teamId, task) };
      const report = await services.reports.team(key.teamId, { ...task, query: forCsv(task.query, query) });
      return reportCsvReply({ by: task.by, metrics: task.query.metrics }, report);
    },
  }),
];
