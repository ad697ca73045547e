import type { IncomingMessage, ServerResponse } from 'node:http';
import { match } from 'path-to-regexp';
import type { Services } from '@/server/boot/services';
import { RateLimitStatus } from '@/server/platform/rate-limit';
import { Refusal } from '@/server/platform/refusal';
import { apnsRoutes } from './apns-routes';
import { appRoutes } from './app-routes';
import { callAuthorized } from './authorize';
import { dataRoutes } from './data-routes';
import { deletionRoutes } from './deletion-routes';
import { documentRoutes } from './document-routes';
import { domainRoutes } from './domain-routes';
import { experimentRoutes } from './experiment-routes';
import { ingestRoutes } from './ingest-routes';
import { insightRoutes } from './insight-routes';
import { linkRoutes } from './link-routes';
import { pushRoutes } from './push-routes';
import { reportRoutes } from './report-routes';
import { refusalReply, respond } from './respond';
import type { Call, Reply, Route } from './route';
import { sdkRoutes } from './sdk-routes';
import { serviceRoutes } from './service-routes';

export const ROUTES: Route[] = [
  ...ingestRoutes,
  ...sdkRoutes,
  ...serviceRoutes,
  ...appRoutes,
  ...linkRoutes,
  ...domainRoutes,
  ...reportRoutes,
  ...dataRoutes,
  ...deletionRoutes,
  ...insightRoutes,
  ...experimentRoutes,
  ...apnsRoutes,
  ...pushRoutes,
  ...documentRoutes(() => ROUTES),
];

const MATCHERS = ROUTES.map((route) => ({
  route,
  match: match<Record<string, string>>(route.path, { decode: decodeSegment }),
}));

export async function serveRest(
  services: Services,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const rateLimits = new RateLimitStatus();
  const reply = await dispatch({ services, request, response, rateLimits }).catch(refusalReply);
  await respond(response, { ...reply, headers: { ...rateLimits.headers(), ...reply.headers } });
}

async function dispatch({
  services,
  request,
  response,
  rateLimits,
}: Omit<Call, 'params' | 'query'>): Promise<Reply> {
  const url = request.url ?? '/';
  const mark = url.indexOf('?');
  const path = mark < 0 ? url : url.slice(0, mark);
  const method = request.method === 'HEAD' ? 'GET' : request.method;

  const allowed: string[] = [];
  for (const { route, match } of MATCHERS) {
    const matched = match(path);
    if (!matched) continue;
    if (route.method === method) {
      return callAuthorized(route, {
        services,
        request,
        response,
        rateLimits,
        params: matched.params,
        query: new URLSearchParams(url.slice(path.length)),
      });
    }
    allowed.push(route.method);
  }
  if (allowed.length === 0) throw new Refusal('not_found', 'There is no such route. Check the path.');
  const reply = refusalReply(new Refusal('method_not_allowed', `This route takes ${allowed.join(' or ')}.`));
  return { ...reply, headers: { allow: allowed.join(', ') } };
}

function decodeSegment(segment: string): string {
  try {
    if (!segment.includes('%00')) return decodeURIComponent(segment);
  } catch {
    // Nothing has such a name either.
  }
  throw new Refusal('not_found', 'The path holds a broken percent-escape or a NUL.');
}
