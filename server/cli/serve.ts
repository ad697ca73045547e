import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { setFlagsFromString } from 'node:v8';
import { resolveAddress } from '@/db/address';
import { errorCode } from '@/db/connect';
import { keepResults } from '@/server/accounts/apps/experiment-results';
import { startAlertTasks } from '@/server/analytics/alerts/tasks';
import { sendWeeklyMails } from '@/server/analytics/weekly/send-weekly-mails';
import { watchLinkHosts } from '@/server/api/link-hosts';
import { serveRest } from '@/server/api/rest';
import { refusalReply, respond } from '@/server/api/rest/respond';
import { watchProcess } from '@/server/boot/monitoring';
import { openServices } from '@/server/boot/open-services';
import { log, logError, logStrayOutput } from '@/server/platform/log';
import { checkMail, tryMailServer } from '@/server/platform/mail';
import { runPeriodically } from '@/server/platform/periodic-task';
import { Refusal } from '@/server/platform/refusal';
import { isLenient } from '@/server/platform/secrets/secret-check';
import type { Settings } from '@/server/platform/settings';
import { stopSignal } from '@/server/platform/stop-signal';
import { HOUR, MINUTE } from '@/server/platform/time/days';
import { expirePushes } from '@/server/push/expire';

type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

const DRAIN_MS = 10_000;
/** Each holds buffers, also while its request only waits. */
const MAX_CONNECTIONS = 10_000;

const starting: Handler = (_, response) =>
  respond(
    response,
    refusalReply(new Refusal('unavailable', 'Tessera is starting. Try again shortly.', { retryAfter: 2 })),
  );

/** Serves until a signal comes, then finishes the requests under way. */
export async function serve(settings: Settings): Promise<void> {
  const { signal, stopped } = stopSignal();
  // Collecting short-lived objects on several threads costs more processor time than it saves.
  setFlagsFromString('--no-parallel-scavenge');
  // Left to itself, V8 lets each heap grow to four times what is in use.
  setFlagsFromString('--heap-growing-percent=50');
  logStrayOutput();
  let handle = starting;
  const server = createServer(
    {
      keepAliveTimeout: settings.keepAliveSeconds * 1000,
      headersTimeout: 10_000,
      connectionsCheckingInterval: 2000,
    },
    (request, response) => {
      handle(request, response).catch((error: unknown) => {
        logError(error, 'A request failed');
        response.destroy();
      });
    },
  );
  server.maxConnections = MAX_CONNECTIONS;
  // First, so that a busy port is found before anything else has been started.
  await listen(server, settings);

  const onWait = (message: string): void => log.warn(message);
  const services = await openServices(settings, { signal, onWait }).catch((error: unknown) => {
    if (!signal.aborted) throw error;
  });
  if (!services) return;
  try {
    const ignored = settings.databaseUrl ? resolveAddress(settings.databaseUrl, process.env).ignored : [];
    if (ignored.length > 0)
      log.info(`Of the settings for DATABASE_URL, these have no effect: ${ignored.join(', ')}.`);
    const lenient = await isLenient(services.db);
    await checkMail(settings, lenient);
    // Not waited for: it only logs, and events must not depend on the mail server.
    if (settings.roles.some((role) => role !== 'ingest')) void tryMailServer(settings, lenient);
    const dashboard = settings.roles.includes('web')
      ? await (await import('@/server/api/dashboard')).openDashboard(services)
      : undefined;
    const linkHosts = await watchLinkHosts(services);
    const isWorker = settings.roles.includes('worker');
    if (isWorker) services.storage.start();
    const tasks = isWorker
      ? [
          ...startAlertTasks(services),
          runPeriodically('Sending weekly mails', MINUTE, (stopping) => sendWeeklyMails(services, stopping)),
          runPeriodically("Keeping experiments' results", 5000, (stopping) =>
            keepResults(services, stopping),
          ),
          services.relay.start(),
          runPeriodically('Expiring pushes', HOUR, (stopping) => expirePushes(services, stopping)),
        ]
      : [];
    handle = (request, response) => {
      const linkReply = linkHosts.replyTo(request);
      if (linkReply) return respond(response, linkReply);
      // Events and the REST API never pass through Next.
      return dashboard && !/^\/api\/(?!auth\/|trpc\/)/.test(request.url ?? '')
        ? dashboard(request, response)
        : serveRest(services, request, response);
    };
    process.stdout.write(`Tessera is running at ${settings.url}\n`);
    if (settings.metricsToken) watchProcess();

    await stopped;
    await Promise.all([drain(server), linkHosts.stop(), ...tasks.map((task) => task.stop())]);
  } finally {
    await services.close();
  }
}

async function listen(server: Server, { port, host }: Settings): Promise<void> {
  try {
    await once(server.listen({ port, host, backlog: 4096 }), 'listening');
  } catch (cause) {
    const code = errorCode(cause);
    const message =
      code === 'EADDRINUSE'
        ? `Port ${port} is in use. Stop what uses it, or set PORT to another.`
        : `Cannot listen on ${host}:${port} (${code}). Check TESSERA_HOST and PORT.`;
    throw new Error(message, { cause });
  }
}

async function drain(server: Server): Promise<void> {
  const closed = once(server.close(), 'close');
  // A busy client's connection is never idle, so its next answer tells it to go.
  server.prependListener('request', (_, response) => response.setHeader('connection', 'close'));
  const sweep = setInterval(() => server.closeIdleConnections(), 100);
  const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
  await closed;
  clearInterval(sweep);
  clearTimeout(deadline);
}
