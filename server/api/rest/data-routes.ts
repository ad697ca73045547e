import { z } from 'zod';
import { eraseDevice } from '../../events/erase-device';
import { deviceIdSchema } from '../../ingest/schema';
import { exportEvents } from '../../reports/export-events';
import { queryFor } from '../../reports/report-pool';
import { readChoice, readExportRange, readSelection } from '../../reports/selection';
import { parse } from '../../runtime/refusal';
import { Zone } from '../../time/zone';
import { eventsReply, reportCsvReply, TYPES } from './downloads';
import { type Route, route } from './route';
import { reportSchema } from './schemas';

export const dataRoutes: Route[] = [
  route({
    operationId: 'getReport',
    method: 'GET',
    path: '/api/v1/apps/:appId/report',
    summary: 'Get a report',
    access: 'app',
    scope: 'reports:read',
    response: reportSchema,
    downloads: [TYPES.csv],
    async handle({ services, query }, app) {
      const asked = queryFor(app, query);
      if (readChoice(query, 'format', ['json', 'csv']) === 'json')
        return { json: await services.reports.run(app, asked) };
      // A file has no `meta` to say that it was cut, so it is whole unless a limit is given.
      return reportCsvReply(
        asked,
        await services.reports.run(app, query.has('limit') ? asked : { ...asked, limit: Infinity }),
      );
    },
  }),
  route({
    operationId: 'exportEvents',
    method: 'GET',
    path: '/api/v1/apps/:appId/events',
    summary: 'Export raw events',
    access: 'app',
    scope: 'events:read',
    downloads: [TYPES.ndjson, TYPES.csv],
    handle({ services, query }, app) {
      const range = readExportRange(query, Zone.named(app.timezone).today());
      const selection = readSelection(query, range, ['format']);
      return eventsReply(
        readChoice(query, 'format', ['ndjson', 'csv']),
        exportEvents(services.sql, app, selection),
      );
    },
  }),
  route({
    operationId: 'eraseDevice',
    method: 'DELETE',
    path: '/api/v1/apps/:appId/devices/:deviceId',
    summary: "Erase a device's data",
    access: 'app',
    scope: 'devices:erase',
    response: z.object({ status: z.literal('erasing') }),
    statuses: { 202: 'Done once a report has no pending events. An unknown id gets the same answer.' },
    async handle({ services, params }, app) {
      await eraseDevice(services, app.id, parse(deviceIdSchema, params.deviceId));
      return { status: 202, json: { status: 'erasing' as const } };
    },
  }),
];
