import * as z from 'zod';
import { erase } from '@/server/analytics/deletions/erase';
import { EXPORT_COLUMNS, OWNER_COLUMNS } from '@/server/analytics/exports/columns';
import { chooseEvents, chooseOwner } from '@/server/analytics/exports/export-events';
import { readExportQuery } from '@/server/analytics/exports/export-query';
import { idSchema } from '@/server/ingest/schema';
import type { Owner } from '@/server/model/owner';
import { invalid, parse } from '@/server/platform/refusal';
import { eventsReply, FILE_PARAMETERS, TYPES } from './downloads';
import { exportQuery, fileQuery } from './queries';
import { type Call, type Route, route } from './route';

function ownerRoutes(type: Owner['type'], descriptions: { exported: string; erased?: string }): Route[] {
  const [path, title] = [`/api/v1/apps/:appId/${type}s/:${type}Id`, type === 'user' ? 'User' : 'Device'];
  const ownerIn = (params: Call['params']): Owner => ({ type, id: parse(idSchema, params[`${type}Id`]) });
  return [
    route({
      operationId: `export${title}`,
      method: 'GET',
      path,
      summary: `Export a ${type}'s data`,
      description: descriptions.exported,
      access: 'app',
      scope: 'events:read',
      query: fileQuery,
      downloads: [TYPES.ndjson, TYPES.csv, TYPES.parquet],
      handle(call, app) {
        const unknown = [...call.query.keys()].find((name) => !FILE_PARAMETERS.includes(name));
        if (unknown)
          throw invalid(unknown, `${unknown}: is no parameter here; use ${FILE_PARAMETERS.join(', ')}`);
        const owner = ownerIn(call.params);
        return eventsReply(call, app, OWNER_COLUMNS, () => chooseOwner(call.services.storage, app, owner));
      },
    }),
    route({
      operationId: `erase${title}`,
      method: 'DELETE',
      path,
      summary: `Erase a ${type}'s data`,
      description: descriptions.erased,
      access: 'app',
      scope: 'devices:erase',
      response: z.object({ status: z.literal('erasing') }),
      statuses: { 202: 'Done once a report has no pending events. An unknown id gets the same answer.' },
      async handle({ services, params }, app) {
        await erase(services.sql, app.id, ownerIn(params));
        return { status: 202, json: { status: 'erasing' as const } };
      },
    }),
  ];
}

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
      const asked = readExportQuery(app, call.query, FILE_PARAMETERS);
      return eventsReply(call, app, EXPORT_COLUMNS, () => chooseEvents(call.services.storage, app, asked));
    },
  }),
  ...ownerRoutes('device', {
    exported: 'Streams its real events and then its debug ones, as in an export, with the field debug added.',
  }),
  ...ownerRoutes('user', {
    exported:
      'Streams every event that has this userId in an export: the real ones and then the debug ones, with the field debug added.',
    erased: "Erases the user's traits and backend events, and every device that ever identified as them.",
  }),
];
