import { createHash } from 'node:crypto';
import * as z from 'zod';
import { shippedArms } from '@/server/accounts/apps/experiments';
import { overCap } from '@/server/accounts/teams/usage';
import { countReceipt } from '@/server/boot/monitoring';
import { listSdkLinks } from '@/server/links/list-links';
import { Refusal } from '@/server/platform/refusal';
import { readJson } from './read-body';
import { type Route, route } from './route';
import { batchBody, receiptSchema, sdkLinkSchema } from './schemas';

export const sdkRoutes: Route[] = [
  route({
    operationId: 'sendEvents',
    method: 'POST',
    path: '/api/v1/events',
    summary: 'Send events',
    access: 'sdk',
    body: batchBody,
    response: receiptSchema,
    statuses: { 200: 'Committed. On a 429, a 5xx or no answer, send the same request again.' },
    async handle({ services, request, rateLimits }, sender) {
      try {
        services.addressLimit.count(services.addressOf(request), rateLimits);
        if (sender.capped) throw overCap();
        const receipt = await services.ingest.accept(sender, await readJson(request), rateLimits);
        countReceipt(receipt);
        return { json: receipt };
      } catch (error) {
        if (error instanceof Refusal && error.status < 500)
          services.journal.noteProblem(sender.app.id, error);
        throw error;
      }
    },
  }),
  route({
    operationId: 'listSdkLinks',
    method: 'GET',
    path: '/api/v1/sdk/links',
    summary: 'Fetch the tokens of live links',
    access: 'sdk',
    response: z.object({
      links: z.array(sdkLinkSchema),
      shipped: z
        .record(z.string(), z.string())
        .describe("By an experiment's name, the arm that every device gets."),
    }),
    statuses: { 200: 'The links, with an ETag.', 304: 'They are as If-None-Match says.' },
    async handle({ services, request }, { app }) {
      const [links, shipped] = await Promise.all([
        listSdkLinks(services, app.id),
        shippedArms(services.db, app.id),
      ]);
      const json = { links, shipped };
      const etag = `"${createHash('sha256').update(JSON.stringify(json)).digest('base64url').slice(0, 22)}"`;
      const headers = { etag, 'cache-control': 'private, no-cache' };
      return request.headers['if-none-match']?.includes(etag) ? { status: 304, headers } : { headers, json };
    },
  }),
];
