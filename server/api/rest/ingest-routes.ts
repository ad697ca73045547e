import { overCap } from '@/server/accounts/teams/usage';
import { countReceipt } from '@/server/boot/monitoring';
import type { Receipt } from '@/server/ingest/ingest';
import type { Journal } from '@/server/ingest/live/journal';
import { noSuchApp } from '@/server/model/app';
import { Refusal } from '@/server/platform/refusal';
import { readJson } from './read-body';
import { type Reply, type Route, route } from './route';
import { backendBatchBody, batchBody, receiptSchema } from './schemas';

const statuses = { 200: 'Committed. On a 429, a 5xx or no answer, send the same request again.' };

/** A request that is refused whole shows in the app's event log, as a rejected event does. */
async function receive(
  journal: Journal,
  appId: number,
  accept: () => Promise<Receipt>,
): Promise<Reply<Receipt>> {
  try {
    const receipt = await accept();
    countReceipt(receipt);
    return { json: receipt };
  } catch (error) {
    if (error instanceof Refusal && error.status < 500) journal.noteProblem(appId, error);
    throw error;
  }
}

export const ingestRoutes: Route[] = [
  route({
    operationId: 'sendEvents',
    method: 'POST',
    path: '/api/v1/events',
    summary: 'Send events',
    access: 'sdk',
    body: batchBody,
    response: receiptSchema,
    statuses,
    handle: ({ services, request, rateLimits }, sender) =>
      receive(services.journal, sender.app.id, async () => {
        services.addressLimit.count(services.addressOf(request), rateLimits);
        if (sender.capped) throw overCap();
        return services.ingest.accept(sender, await readJson(request), rateLimits);
      }),
  }),
  route({
    operationId: 'sendBackendEvents',
    method: 'POST',
    path: '/api/v1/apps/:appId/events',
    summary: 'Send events from your backend',
    description: 'Each belongs to a user and to no device, so it has no device labels.',
    access: 'app',
    scope: 'events:write',
    routine: true,
    body: backendBatchBody,
    response: receiptSchema,
    statuses,
    handle: ({ services, body }, app) =>
      receive(services.journal, app.id, async () => {
        const sender = await services.senders.ofApp(app.id);
        if (!sender) throw noSuchApp();
        if (sender.capped) throw overCap();
        return services.ingest.acceptFromBackend(sender, body);
      }),
  }),
];
