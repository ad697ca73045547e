import * as z from 'zod';
import { countDeletion, deleteEvents } from '@/server/analytics/deletions/delete-events';
import { deletionBody, readDeletion, viewDeletion } from '@/server/analytics/deletions/deletion-input';
import { invalid } from '@/server/platform/refusal';
import { type Route, route } from './route';

export const deletionRoutes: Route[] = [
  route({
    operationId: 'deleteEvents',
    method: 'POST',
    path: '/api/v1/apps/:appId/deletions',
    summary: 'Delete events',
    access: 'app',
    scope: 'devices:erase',
    description:
      'Deletes the stored events that match, for good. An unknown field is refused, and so is a change to a closed day.',
    body: deletionBody,
    response: z.object({ events: z.int().describe('How many events match.') }),
    statuses: {
      200: 'A dry run. Nothing was deleted.',
      202: 'Done once a report has no pending events.',
    },
    async handle({ services, body, query }, app) {
      const { dryRun, ...deletion } = readDeletion(body);
      // Ignoring a dryRun or a filter in the address would delete more than was meant.
      const [stray] = query.keys();
      if (stray !== undefined) throw invalid(stray, `${stray}: belongs in the body, not in the address`);

      if (dryRun) return { json: { events: await countDeletion(services, app, deletion) }, audit: false };
      const events = await deleteEvents(services, app, deletion);
      return { status: 202, json: { events }, audit: viewDeletion(deletion) };
    },
  }),
];
