// The one gate of the dashboard's API. Each procedure is built on the builder that says who may call it.
import { initTRPC, TRPCError, type TRPC_ERROR_CODE_KEY } from '@trpc/server';
import { z } from 'zod';
import { logError } from '../../runtime/log';
import { asRefusal, Refusal, type RefusalCode, refusalOf } from '../../runtime/refusal';
import type { Services } from '../../runtime/services';
import { enterApp, enterTeam } from '../../teams/access';
import type { Visitor } from '../../teams/sessions';

export interface Context {
  services: Services;
  visitor: Visitor | undefined;
}

const TRPC_CODES: Record<RefusalCode, TRPC_ERROR_CODE_KEY> = {
  unreadable_body: 'BAD_REQUEST',
  unauthenticated: 'UNAUTHORIZED',
  forbidden: 'FORBIDDEN',
  not_found: 'NOT_FOUND',
  method_not_allowed: 'METHOD_NOT_SUPPORTED',
  timed_out: 'TIMEOUT',
  conflict: 'CONFLICT',
  too_large: 'PAYLOAD_TOO_LARGE',
  invalid: 'UNPROCESSABLE_CONTENT',
  too_slow: 'UNPROCESSABLE_CONTENT',
  rate_limited: 'TOO_MANY_REQUESTS',
  internal: 'INTERNAL_SERVER_ERROR',
  unavailable: 'SERVICE_UNAVAILABLE',
};

const refusalIn = ({ cause }: TRPCError): Refusal =>
  cause instanceof z.ZodError ? refusalOf(cause) : asRefusal(cause);

const t = initTRPC.context<Context>().create({
  isDev: false,
  errorFormatter({ shape, error }) {
    const refusal = error.cause ? refusalIn(error) : undefined;
    return {
      ...shape,
      message: refusal?.message ?? shape.message,
      data: { ...shape.data, field: refusal?.details.field },
    };
  },
});

export const router = t.router;

export const asAnyone = t.procedure.use(async ({ next }) => {
  const result = await next();
  if (result.ok) return result;
  const refusal = refusalIn(result.error);
  if (refusal.code === 'internal') logError(result.error, 'A request failed');
  throw new TRPCError({ code: TRPC_CODES[refusal.code], cause: refusal });
});

export const asUser = asAnyone.use(({ ctx: { visitor }, next }) => {
  if (!visitor) throw new Refusal('unauthenticated', 'You are signed out. Sign in again.');
  return next({ ctx: { visitor } });
});

const inTeam = asUser.input(z.object({ teamId: z.uuid() }));

export const asTeamAdmin = inTeam.use(async ({ ctx, input, next }) =>
  next({ ctx: { role: await enterTeam(ctx.services.db, ctx.visitor.id, input.teamId, 'admin') } }),
);

const inApp = asUser.input(z.object({ appId: z.string() }));

export const asAppViewer = inApp.use(async ({ ctx, input, next }) =>
  next({ ctx: { app: await enterApp(ctx.services.db, ctx.visitor.id, input.appId, 'viewer') } }),
);

export const asAppAdmin = inApp.use(async ({ ctx, input, next }) =>
  next({ ctx: { app: await enterApp(ctx.services.db, ctx.visitor.id, input.appId, 'admin') } }),
);
