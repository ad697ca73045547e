// A report's query over several apps, which has the further dimension `app`.
import type { App } from '@/server/model/app';
import { invalid } from '@/server/platform/refusal';
import { metricOf } from './metrics';
import { queryFor } from './report-query';
import type { ReportTask } from './run-report';

export const MAX_APPS_A_REPORT = 200;

const isApp = (name: string): boolean => /^[+-]?app$/i.test(name);

const listOf = (params: URLSearchParams, field: string): string[] =>
  params.getAll(field).flatMap((list) => list.split(',').flatMap((name) => name.trim() || []));

export function teamTaskFor(reached: App[], params: URLSearchParams): ReportTask {
  const [by, sort] = [listOf(params, 'by'), listOf(params, 'sort')];
  const rest = new URLSearchParams(
    [...params].filter(([name]) => !/^(app|by|sort)$/i.test(name) || /^(?!by$|sort$)(by|sort)$/i.test(name)),
  );
  for (const name of by) if (name.toLowerCase() !== 'app') rest.append('by', name);
  for (const name of sort) if (!isApp(name)) rest.append('sort', name);
  const [byAt, sortAt] = [by.findIndex((name) => name.toLowerCase() === 'app'), sort.findIndex(isApp)];
  if (sortAt >= 0 && byAt < 0) throw invalid('sort', 'sort: "app" must also be in by');

  const ids = [...params].flatMap(([name, id]) => (name.toLowerCase() === 'app' ? id.trim() : []));
  const apps = reached.filter(
    ({ id, simulated }) => !simulated && (ids.length === 0 || ids.includes(String(id))),
  );
  if (apps.length > MAX_APPS_A_REPORT)
    throw invalid('app', `app: a report covers at most ${MAX_APPS_A_REPORT} apps; choose some with app=ID`);
  const query = queryFor({ timezone: 'UTC' }, rest);
  if (query.unit === 'hour' && new Set(apps.map(({ timezone }) => timezone)).size > 1)
    throw invalid('by', 'by: hour takes apps of one time zone; choose some with app=ID');
  const money = query.metrics.find((metric) => metricOf(metric).unit === 'money');
  if (money && byAt < 0 && new Set(apps.map(({ currency }) => currency)).size > 1)
    throw invalid(
      'metrics',
      `${money}: these apps report in different currencies; add app to by, or choose some with app=ID`,
    );

  const appKey = { column: 'app', descending: sort[sortAt]?.startsWith('-') ?? false };
  return {
    apps: apps.map((app) => ({ app, query: queryFor(app, rest) })),
    query,
    by: byAt < 0 ? query.by : [...query.by.slice(0, byAt), 'app', ...query.by.slice(byAt)],
    sort: sortAt < 0 ? query.sort : [...query.sort.slice(0, sortAt), appKey, ...query.sort.slice(sortAt)],
  };
}
