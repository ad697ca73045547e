// The one gate of the dashboard's API. Each procedure is built on the builder that says who may call it.
import { initTRPC, TRPCError, type TRPC_ERROR_CODE_KEY, type TRPCMiddlewareFunction } from '@trpc/server';
import * as z from 'zod';
import { appOfShareLink } from '@/server/accounts/keys/share-links';
import { requireRole, enterApp, enterTeam } from '@/server/accounts/teams/access';
import type { Visitor } from '@/server/accounts/users/sessions';
import type { Services } from '@/server/boot/services';
import type { App } from '@/server/model/app';
import { logError } from '@/server/platform/log';
import { asRefusal, Refusal, type RefusalCode, refusalOf } from '@/server/platform/refusal';
import type { Origin } from '@/server/platform/request-origin';
import { withCommit } from './audited';

export interface Context {
  services: Services;
  visitor: Visitor | undefined;
  origin: Origin;
  shareToken: string | undefined;
  /** Counts an answer against its owner until the reply has been sent, or refuses it. */
  charge: (owner: string, answer: unknown) => void;
  /** Repeats `enter` for whoever the caller then is: at once, and for as long as the reply is being sent. */
  recheck: (enter: (visitor: Visitor | undefined) => Promise<unknown>) => Promise<void>;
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

const signedOut = (): Refusal => new Refusal('unauthenticated', 'You are signed out. Sign in again.');

export const asUser = asAnyone.use(({ ctx: { visitor }, next }) => {
  if (!visitor) throw signedOut();
  return next({ ctx: { visitor } });
});

/** Counts a query's answer against the team. Anyone may hold a share link, so guests have a share of their own. */
const charged: TRPCMiddlewareFunction<
  Context & { teamId: string },
  object,
  object,
  object,
  unknown
> = async ({ ctx: { charge, teamId, shareToken }, type, next }) => {
  const result = await next();
  if (result.ok && type === 'query') charge(shareToken ? `Guests of ${teamId}` : teamId, result.data);
  return result;
};

export const asTeamMember = asUser
  .input(z.object({ teamId: z.uuid() }))
  .use(async ({ ctx, input: { teamId }, next }) => {
    const { id, email } = ctx.visitor;
    const role = await enterTeam(ctx.services.db, id, teamId, 'viewer');
    return next({ ctx: { teamId, app: undefined, member: { id, email, teamId, role } } });
  })
  .use(charged)
  .use(withCommit);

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
  .use(async ({ ctx, input, next }) => {
    const app = await enterApp(ctx.services.db, ctx.visitor.id, input.appId, 'viewer');
    return next({ ctx: { app, teamId: app.teamId } });
  })
  .use(charged);

export const asAppAdmin = asUser
  .input(appInput)
  .use(async ({ ctx, input, next }) => {
    const app = await enterApp(ctx.services.db, ctx.visitor.id, input.appId, 'admin');
    return next({ ctx: { app, teamId: app.teamId } });
  })
  .use(charged)
  .use(withCommit);

/** A viewer, or whoever holds one of the app's share links. */
export const asAppReader = asAnyone
  .input(appInput)
  .use(({ ctx: { services, shareToken }, next }) =>
    shareToken === undefined ? next() : services.turns.shareLinks.run(shareToken, () => next()),
  )
  .use(async ({ ctx, input, next }) => {
    const enter = (visitor: Visitor | undefined): Promise<App> =>
      enterAsReader({ ...ctx, visitor }, input.appId);
    const app = await enter(ctx.visitor);
    const result = await next({ ctx: { app, teamId: app.teamId } });
    // A report can take long to make and to download, and access may end meanwhile.
    if (result.ok) await ctx.recheck(enter);
    return result;
  })
  .use(charged);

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
