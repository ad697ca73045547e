import type { IncomingMessage, ServerResponse } from 'node:http';
import next from 'next';
import { packageRoot } from '../runtime/paths';
import { type Services, shareWithPages } from '../runtime/services';
import { TRPC_PATH, trpcHandler } from './trpc';

/** Starts Next, and returns the handler for the dashboard's pages and their API. */
export async function openDashboard(
  services: Services,
): Promise<(request: IncomingMessage, response: ServerResponse) => Promise<void>> {
  shareWithPages(services);
  // next-auth takes its public address from here alone.
  process.env.AUTH_URL = services.settings.url;
  const pages = next({ dir: packageRoot, hostname: services.settings.host, port: services.settings.port });
  await pages.prepare();
  const [servePage, serveTrpc] = [pages.getRequestHandler(), trpcHandler(services)];
  return async (request, response) =>
    request.url?.startsWith(TRPC_PATH) ? serveTrpc(request, response) : servePage(request, response);
}
