import * as z from 'zod';
import { eraseDevice } from '@/server/analytics/deletions/erase-device';
import { DEVICE_COLUMNS, EXPORT_COLUMNS } from '@/server/analytics/exports/columns';
import { readCursor } from '@/server/analytics/exports/cursor';
import { chooseDevice, chooseEvents } from '@/server/analytics/exports/export-events';
import { readExportRange, readSelection, readSingle } from '@/server/analytics/reports/selection';
import { deviceIdSchema } from '@/server/ingest/schema';
import { invalid, parse } from '@/server/platform/refusal';
import { Zone } from '@/server/platform/time/zone';
import { eventsReply, FILE_PARAMETERS, TYPES } from './downloads';
import { exportQuery, fileQuery } from './queries';
import { type Route, route } from './route';

export const dataRoutes: Route[] = [
  route({
    operationId: 'exportEvents',
    method: 'GET',
    path: '/api/v1/apps/:appId/events',
    summary: 'Export raw events',
    access: 'app',
    scope: 'events:read',
    description:
      'Streams each stored event once, oldest first. An end of the range that is left out is open. With after, it streams those stored since that cursor, in no set order.',
    query: exportQuery,
    downloads: [TYPES.ndjson, TYPES.csv, TYPES.parquet],
    headers: ['Tessera-Cursor', 'Retry-After'],
    handle(call, app) {
      const { services, query } = call;
      const range = readExportRange(query, Zone.named(app.timezone).today());
      const selection = readSelection(query, range, [...FILE_PARAMETERS, 'after']);
      const cursor = query.has('after') ? readCursor(app.id, readSingle(query, 'after')) : 0;
      return eventsReply(call, app, EXPORT_COLUMNS, () =>
        chooseEvents(services.storage, app, selection, cursor),
      );
    },
  }),
  route({
    operationId: 'exportDevice',
    method: 'GET',
    path: '/api/v1/apps/:appId/devices/:deviceId',
    summary: "Export a device's data",
    access: 'app',
    scope: 'events:read',
    description:
      'Streams its real events and then its debug ones, as in an export, with the field debug added.',
    query: fileQuery,
    downloads: [TYPES.ndjson, TYPES.csv, TYPES.parquet],
    handle(call, app) {
      const { services, params, query } = call;
      const unknown = [...query.keys()].find((name) => !FILE_PARAMETERS.includes(name));
      if (unknown)
        throw invalid(unknown, `${unknown}: is no parameter here; use ${FILE_PARAMETERS.join(', ')}`);
      const deviceId = parse(deviceIdSchema, params.deviceId);
      return eventsReply(call, app, DEVICE_COLUMNS, () => chooseDevice(services.storage, app, deviceId));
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
      await eraseDevice(services.sql, app.id, parse(deviceIdSchema, params.deviceId));
      return { status: 202, json: { status: 'erasing' as const } };
    },
  }),
];
