import type { IncomingMessage, ServerResponse } from 'node:http';
import { TRPCError } from '@trpc/server';
import { createHTTPHandler } from '@trpc/server/adapters/standalone';
import { visitorOf } from '@/server/accounts/users/sessions';
import type { Services } from '@/server/boot/services';
import { Refusal } from '@/server/platform/refusal';
import { readOrigin } from '@/server/platform/request-origin';
import { cutOff } from '../cut-off';
import { MAX_BODY_BYTES } from '../rest/read-body';
import { chargeReply, cutOffOnceStalled } from '../slow-readers';
import type { Context } from './procedures';
import { dashboardRouter } from './router';

export const TRPC_PATH = '/api/trpc/';

const MAX_CALLS_A_BATCH = 50;
const RECHECK_MS = 1000;

export function trpcHandler(
  services: Services,
): (request: IncomingMessage, response: ServerResponse) => void {
  return createHTTPHandler({
    router: dashboardRouter,
    basePath: TRPC_PATH,
    maxBodySize: MAX_BODY_BYTES,
    maxBatchSize: MAX_CALLS_A_BATCH,
    // Queries come by POST too, which keeps filters and pasted links out of access logs.
    allowMethodOverride: true,
    async createContext({ req: { headers }, res }): Promise<Context> {
      // Another site's page cannot send this content type without a CORS grant, and none is given.
      if (!headers['content-type']?.startsWith('application/json')) {
        throw new TRPCError({ code: 'FORBIDDEN', message: 'Send the request as application/json.' });
      }
      cutOffOnceStalled(res, services.settings.stallSeconds);
      const header = (name: string): string | undefined => headers[name]?.toString();
      return {
        services,
        visitor: await visitorOf(services, headers.cookie),
        origin: readOrigin(header),
        shareToken: header('x-tessera-share'),
        charge: (owner, answer) => chargeReply(res, owner, JSON.stringify(answer ?? null).length),
        async recheck(enter) {
          const check = async (): Promise<unknown> => enter(await visitorOf(services, headers.cookie));
          await check();
          cutOnceRefused(res, check);
        },
      };
    },
    responseMeta: () => ({ headers: { 'cache-control': 'no-store', 'x-accel-buffering': 'no' } }),
  });
}

function cutOnceRefused(response: ServerResponse, check: () => Promise<unknown>): void {
  const isSending = (): boolean => !response.writableFinished && !response.destroyed;
  async function recheck(): Promise<void> {
    if (!isSending()) return;
    const isRefused = await check().then(
      () => false,
      (error: unknown) => error instanceof Refusal,
    );
    if (!isRefused) cutOnceRefused(response, check);
    else if (isSending()) cutOff(response.req);
  }
  setTimeout(() => void recheck(), RECHECK_MS).unref();
}
