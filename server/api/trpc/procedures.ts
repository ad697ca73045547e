// The one gate of the dashboard's API. Each procedure is built on the builder that says who may call it.
import { initTRPC, TRPCError, type TRPC_ERROR_CODE_KEY } from '@trpc/server';
import * as z from 'zod';
import { appOfShareLink } from '@/server/accounts/keys/share-links';
import { requireRole, enterApp, enterTeam } from '@/server/accounts/teams/access';
import { recordAudit } from '@/server/accounts/teams/audit';
import type { Visitor } from '@/server/accounts/users/sessions';
import type { Services } from '@/server/boot/services';
import type { App } from '@/server/model/app';
import { logError } from '@/server/platform/log';
import { asRefusal, Refusal, type RefusalCode, refusalOf } from '@/server/platform/refusal';
import type { Origin } from '@/server/platform/request-origin';

export interface Context {
  services: Services;
  visitor: Visitor | undefined;
  origin: Origin;
  shareToken: string | undefined;
  validInput: (path: string, raw: unknown) => object;
  /** Repeats `enter` for whoever the caller then is: at once, and for as long as the reply is being sent. */
  recheck?: (enter: (visitor: Visitor | undefined) => Promise<unknown>) => Promise<void>;
}

interface Meta {
  /** What a change to a team or an app is called in its audit log. */
  does?: string;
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

const t = initTRPC
  .context<Context>()
  .meta<Meta>()
  .create({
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

const signedOut = (): Refusal => new Refusal('unauthenticated', 'You are signed out. Sign in again.');

export const asUser = asAnyone.use(({ ctx: { visitor }, next }) => {
  if (!visitor) throw signedOut();
  return next({ ctx: { visitor } });
});

const inTeam = asUser.input(z.object({ teamId: z.uuid() }));

export const asTeamMember = inTeam.use(async (call) => {
  const { services, visitor } = call.ctx;
  const { teamId } = call.input;
  const role = await enterTeam(services.db, visitor.id, teamId, 'viewer');
  const result = await call.next({ ctx: { member: { id: visitor.id, email: visitor.email, teamId, role } } });
  return result.ok ? { ...result, data: await audited(call, result.data, teamId) } : result;
});

export const asTeamAdmin = asTeamMember.use(({ ctx, next }) => {
  requireRole(ctx.member.role, 'admin');
  return next();
});

export const asTeamOwner = asTeamMember.use(({ ctx, next }) => {
  requireRole(ctx.member.role, 'owner');
  return next();
});

const appInput = z.object({ appId: z.string() });

export const asAppViewer = asUser
  .input(appInput)
  .use(async ({ ctx, input, next }) =>
    next({ ctx: { app: await enterApp(ctx.services.db, ctx.visitor.id, input.appId, 'viewer') } }),
  );

export const asAppAdmin = asUser.input(appInput).use(async (call) => {
  const app = await enterApp(call.ctx.services.db, call.ctx.visitor.id, call.input.appId, 'admin');
  const result = await call.next({ ctx: { app } });
  return result.ok ? { ...result, data: await audited(call, result.data, app.teamId, app.name) } : result;
});

/** A viewer, or whoever holds one of the app's share links. */
export const asAppReader = asAnyone.input(appInput).use(async ({ ctx, input, next }) => {
  const enter = (visitor: Visitor | undefined): Promise<App> =>
    enterAsReader({ ...ctx, visitor }, input.appId);
  const result = await next({ ctx: { app: await enter(ctx.visitor) } });
  // A report can take long to make and to download, and access may end meanwhile.
  if (result.ok) await ctx.recheck?.(enter);
  return result;
});

async function enterAsReader(
  { services: { db }, visitor, shareToken }: Context,
  appId: string,
): Promise<App> {
  if (shareToken === undefined) {
    if (!visitor) throw signedOut();
    return enterApp(db, visitor.id, appId, 'viewer');
  }
  const app = await appOfShareLink(db, shareToken);
  if (!app || String(app.id) !== appId)
    throw new Refusal('unauthenticated', 'This share link has been revoked.');
  return app;
}

interface Call {
  ctx: Context & { visitor: Visitor };
  type: string;
  path: string;
  meta: Meta | undefined;
  getRawInput: () => Promise<unknown>;
}

/** Logs a change and passes its result on. Done by the gate, so that no change can leave it out. */
async function audited(
  { ctx, type, path, meta, getRawInput }: Call,
  result: unknown,
  teamId: string,
  app?: string,
): Promise<unknown> {
  if (type !== 'mutation') return result;
  const about = [result, ctx.validInput(path, await getRawInput())];
  const record = (): Promise<void> =>
    recordAudit(ctx.services.db, teamId, {
      actor: ctx.visitor.email,
      action: meta?.does ?? path,
      app,
      about,
    });
  if (isStream(result)) return onFirstStep(result, record);
  await record();
  return result;
}

function isStream(result: unknown): result is AsyncIterable<unknown> {
  return typeof result === 'object' && result !== null && Symbol.asyncIterator in result;
}

/** A change that reports its progress has not begun, and may still be refused, until its first step. */
async function* onFirstStep(steps: AsyncIterable<unknown>, act: () => Promise<void>): AsyncGenerator {
  let acted: Promise<void> | undefined;
  for await (const step of steps) {
    await (acted ??= act());
    yield step;
  }
}
