import { createHash } from 'node:crypto';
import * as z from 'zod';
import { shippedArms } from '@/server/accounts/apps/experiments';
import { listSdkLinks } from '@/server/links/list-links';
import { type Route, route } from './route';
import { sdkLinkSchema } from './schemas';

export const sdkRoutes: Route[] = [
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
