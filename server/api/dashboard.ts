import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { checkProvider } from '@/server/accounts/users/oidc-provider';
import { type Services, shareWithPages } from '@/server/boot/services';
import { packageRoot } from '@/server/platform/paths';
import { stampOrigin } from '@/server/platform/request-origin';
import { reachableHost, type Settings } from '@/server/platform/settings';
import { TRPC_PATH, trpcHandler } from './trpc';

/** Starts Next, and returns the handler for the dashboard's pages and their API. */
export async function openDashboard(
  services: Services,
): Promise<(request: IncomingMessage, response: ServerResponse) => Promise<void>> {
  shareWithPages(services);
  // next-auth takes its public address from here alone.
  process.env.AUTH_URL = services.settings.url;
  // The bundler would move a plain import to the top, and every command would spend half its start on Next.
  const { default: next } = await import('next');
  const { host, port } = services.settings;
  const pages = next({ dir: packageRoot, hostname: reachableHost(host), port });
  await pages.prepare();
  const [servePage, serveTrpc] = [pages.getRequestHandler(), trpcHandler(services)];
  // A sign-in button that is pressed before the scripts load sends a form, and browsers check where that is redirected.
  const { github, oidc } = services.settings;
  const formTargets = ["'self'", github && 'https://github.com', oidc && new URL(oidc.issuer).origin].filter(
    (target) => target !== undefined,
  );
  // Not waited for, so that a provider that is away holds up no start.
  void checkProvider(services.settings).then(
    (found) => found && formTargets.push(new URL(found.authorization_endpoint).origin),
  );
  return async (request, response) => {
    stampOrigin(request, services);
    restorePublicHost(request, services.settings);
    // To finish some server actions Next calls itself, by the scheme that this names. It never speaks TLS.
    request.headers['x-forwarded-proto'] = 'http';
    // A layout is not told its address, and needs it to lead back there after a sign-in.
    request.headers['x-tessera-path'] = request.url;
    protect(request, response, services.settings, formTargets);
    return request.url?.startsWith(TRPC_PATH) ? serveTrpc(request, response) : servePage(request, response);
  };
}

/**
 * Next runs a server action only if its Origin is the host that was asked for, and proxies rewrite that host or
 * drop its port. Under any other name that reaches the server, Origin must still match Host.
 */
function restorePublicHost({ headers }: IncomingMessage, { url, port }: Settings): void {
  const site = new URL(url);
  const lostPort = headers.host === site.hostname && site.port !== String(port);
  if (headers.origin === url || lostPort) headers['x-forwarded-host'] = site.host;
}

function protect(
  request: IncomingMessage,
  response: ServerResponse,
  { url }: Settings,
  formTargets: string[],
): void {
  const policy = [
    "default-src 'self'",
    `script-src 'self' 'nonce-${randomBytes(16).toString('base64')}'`,
    // Charts are positioned by style attributes.
    "style-src 'self' 'unsafe-inline'",
    // A tap map's screenshot comes inside an answer.
    "img-src 'self' data:",
    "object-src 'none'",
    "base-uri 'none'",
    `form-action ${formTargets.join(' ')}`,
    "frame-ancestors 'none'",
  ].join('; ');
  // Next takes the nonce for its scripts from the request.
  request.headers['content-security-policy'] = policy;
  response.setHeader('content-security-policy', policy);
  // The path of a share link or an invitation is a secret.
  response.setHeader('referrer-policy', 'same-origin');
  response.setHeader('x-content-type-options', 'nosniff');
  if (url.startsWith('https:')) response.setHeader('strict-transport-security', 'max-age=31536000');
}
