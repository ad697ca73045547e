import { createHash } from 'node:crypto';
import { listSdkLinks } from '../../links/list-links';
import { readJson } from './read-body';
import type { Route } from './route';

export const sdkRoutes: Route[] = [
  {
    method: 'POST',
    path: '/api/v1/events',
    summary: 'Send events',
    access: 'sdk',
    async handle({ services, request }, sender) {
      services.addressLimit.count(request.socket.remoteAddress ?? '');
      return { json: await services.ingest.accept(sender, await readJson(request)) };
    },
  },
  {
    method: 'GET',
    path: '/api/v1/sdk/links',
    summary: 'Fetch the tokens of live links',
    access: 'sdk',
    async handle({ services, request }, { app }) {
      const links = await listSdkLinks(services, app.id);
      const etag = `"${createHash('sha256').update(JSON.stringify(links)).digest('base64url').slice(0, 22)}"`;
      const headers = { etag, 'cache-control': 'private, no-cache' };
      return request.headers['if-none-match']?.includes(etag)
        ? { status: 304, headers }
        : { headers, json: { links } };
    },
  },
];
