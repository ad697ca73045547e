// How a procedure changes a team or an app: in one transaction with its entry in the audit log.
import type { TRPCMiddlewareFunction } from '@trpc/server';
import type { Visitor } from '@/server/accounts/users/sessions';
import type { Services } from '@/server/boot/services';
import type { App } from '@/server/model/app';
import { type CallServices, commitChange } from '../commit-change';

type Middleware<Needs, Gives> = TRPCMiddlewareFunction<Needs, object, object, Gives, unknown>;

/** The entry is made from what `about` gives, which is the change's result by default. */
type Commit = <T>(
  action: string,
  change: (services: CallServices) => Promise<T>,
  about?: (result: T) => unknown[],
) => Promise<T>;

/** Provides `ctx.commit`, and fails a mutation that goes round it, so that none can ship unlogged. */
export const withCommit: Middleware<
  { services: Services; visitor: Visitor; teamId: string; app: App | undefined },
  { commit: Commit }
> = async ({ ctx: { services, visitor, teamId, app }, type, path, next }) => {
  let isLogged = type !== 'mutation';
  const commit: Commit = (action, change, about = (result) => [result]) => {
    isLogged = true;
    const author = { actor: visitor.email, teamId, app };
    return commitChange(services, author, change, (result) => ({ action, about: about(result) }));
  };
  const result = await next({ ctx: { commit } });
  if (result.ok && !isLogged) throw new Error(`${path} must use audited() or ctx.commit().`);
  return result;
};

/**
 * Commits the whole mutation. It goes after the last `input`, to log what was understood. A mutation that also sends
 * mail or works for long calls `ctx.commit` for its change alone.
 */
export function audited(action: string): Middleware<{ commit: Commit }, { services: CallServices }> {
  return ({ ctx, input, next }) =>
    ctx.commit(
      action,
      async (services) => {
        const result = await next({ ctx: { services } });
        // tRPC returns a failure, which would commit.
        if (!result.ok) throw result.error;
        return result;
      },
      ({ data }) => [data, input],
    );
}
