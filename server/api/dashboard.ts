import type { IncomingMessage, ServerResponse } from 'node:http';
import next from 'next';
import { packageRoot } from '../runtime/paths';
import { type Services, shareWithPages } from '../runtime/services';

/** Starts Next, and returns the handler for the dashboard's requests. */
export async function openDashboard(
  services: Services,
): Promise<(request: IncomingMessage, response: ServerResponse) => Promise<void>> {
  shareWithPages(services);
  const pages = next({ dir: packageRoot, hostname: services.settings.host, port: services.settings.port });
  await pages.prepare();
  const servePage = pages.getRequestHandler();
  return (request, response) => servePage(request, response);
}
