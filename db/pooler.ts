// Connections through a pooler in transaction mode, where no setting outlasts a transaction.
import { once } from 'node:events';
import { connect } from 'node:net';
import type { Sql, TransactionSql } from 'postgres';
import { type DriverOptions, openDriver } from './driver';
import { NO_TIME_LIMITS, setLocal } from './session';

type Work = (sql: TransactionSql) => unknown;
type SocketLike = Awaited<ReturnType<NonNullable<DriverOptions['socket']>>>;

/** So that Postgres's own time limit comes first. */
const GRACE_SECONDS = 2;

const settingsByPool = new WeakMap<Sql, Record<string, string>>();

/** The driver's way to cancel a query crashes PgBouncer 1.18, so Postgres and the socket keep the time instead. */
export function openThroughPooler(url: string, options: DriverOptions, querySeconds: number): Sql {
  const pool = openDriver(url, {
    ...options,
    query_timeout: 0,
    ...(querySeconds > 0 && {
      // An idle connection is silent too, and leaves in good order before it is cut.
      idle_timeout: querySeconds,
      socket: ({ path }, host, port) =>
        openSocket(path ? { path } : { host, port }, querySeconds + GRACE_SECONDS),
    }),
  });
  const settings = { ...NO_TIME_LIMITS, statement_timeout: `${querySeconds}s` };
  settingsByPool.set(pool, settings);
  beginWith(pool, setLocal(settings));
  return pool;
}

/** What a transaction that is not begun with `pool.begin` must set for itself. */
export function poolerSettingsOf(pool: Sql): Record<string, string> | undefined {
  return settingsByPool.get(pool);
}

async function openSocket(
  target: { path: string } | { host: string; port: number },
  silentSeconds: number,
): Promise<SocketLike> {
  const socket = connect({ ...target, noDelay: true, timeout: silentSeconds * 1000 });
  socket.once('timeout', () =>
    socket.destroy(Object.assign(new Error('The database did not answer in time.'), { code: 'ETIMEDOUT' })),
  );
  await once(socket, 'connect');
  // The driver's type does not allow for the overloads of `end`.
  return socket as SocketLike;
}

/** Makes these statements the first of every transaction, Drizzle's too. */
function beginWith(pool: Sql, statements: string): void {
  const begin = pool.begin.bind(pool);
  const beginAndSet = (...args: [Work] | [string, Work]): Promise<unknown> => {
    const [mode, work] = args.length === 1 ? ['', ...args] : args;
    return begin(mode, async (sql) => {
      await sql.unsafe(statements);
      return work(sql);
    });
  };
  Object.assign(pool, { begin: beginAndSet });
}
