import { setTimeout as sleep } from 'node:timers/promises';
import type { TransactionSql } from 'postgres';
import { includeWorkers } from './citus/distribute';
import type { Query } from './connect';
import { openDriver } from './driver';
import { FIX_FORMATS, LIFT_TIME_LIMITS } from './session';

const LOOK_MS = 1000;

export interface Supervision {
  /** Gives the work up, and rolls it back. */
  signal?: AbortSignal;
  /** Told in a sentence what the work waits for, whenever that changes. */
  onWait?: (message: string) => void;
}

interface Blocker {
  pid: number;
  relation: string | null;
  isAdvisory: boolean;
  application: string | null;
  state: string | null;
}

const MODES = {
  read: 'isolation level repeatable read read only',
  // Whoever has waited for a lock must see what its holder did.
  write: 'isolation level read committed',
};

/** Runs `work` on a connection of its own, free of the time limits and formats that the database may set. */
export async function inLongTransaction<T>(
  url: string,
  mode: keyof typeof MODES,
  work: (sql: Query) => Promise<T>,
  { signal, onWait }: Supervision = {},
): Promise<T> {
  signal?.throwIfAborted();
  const [pool, observer] = [openDriver(url, { max: 1 }), openDriver(url, { max: 1 })];
  const finished = new AbortController();
  const hangUp = (): void => void pool.end({ timeout: 0 });
  signal?.addEventListener('abort', hangUp);
  try {
    const { result } = await pool.begin(MODES[mode], async (sql) => {
      await includeWorkers(sql);
      await sql.unsafe(`${LIFT_TIME_LIMITS};${FIX_FORMATS}`);
      await setIfSupported(sql, 'transaction_timeout', '0');
      // Or a statement would go on, or stay in a lock's queue, after this process has left.
      await setIfSupported(sql, 'client_connection_check_interval', '250ms');
      const [backend] = await sql<{ pid: number }[]>`select pg_backend_pid() as pid`;
      if (onWait && backend) void reportWaits(observer, backend.pid, onWait, finished.signal);
      return { result: await work(sql) };
    });
    return result;
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    finished.abort();
    signal?.removeEventListener('abort', hangUp);
    await Promise.all([pool.end({ timeout: 1 }), observer.end({ timeout: 0 })]);
  }
}

/** Some settings depend on the version of Postgres, and some on its operating system. */
async function setIfSupported(sql: TransactionSql, name: string, value: string): Promise<void> {
  await sql.savepoint((inner) => inner`select set_config(${name}, ${value}, true)`).catch(() => undefined);
}

async function reportWaits(
  sql: Query,
  pid: number,
  onWait: (message: string) => void,
  finished: AbortSignal,
): Promise<void> {
  let last: string | undefined;
  while (await sleep(LOOK_MS, true, { signal: finished }).catch(() => false)) {
    const message = await describeWait(sql, pid).catch(() => undefined);
    if (message && message !== last) onWait(message);
    last = message;
  }
}

/** Leaves out the holders' statements, which may quote anyone's data. */
async function describeWait(sql: Query, pid: number): Promise<string | undefined> {
  const blockers = await sql<Blocker[]>`
    select holder as pid, relation::regclass::text as relation, locktype = 'advisory' as "isAdvisory",
      nullif(application_name, '') as application, state
    from pg_locks cross join unnest(pg_blocking_pids(pg_locks.pid)) as holder
    left join pg_stat_activity on pg_stat_activity.pid = holder
    where pg_locks.pid = ${pid} and not granted order by holder`;
  const [first] = blockers;
  if (!first) return undefined;
  const lock = first.isAdvisory
    ? "the lock of another Tessera's migration or restore"
    : `a lock on ${first.relation ?? 'a row'}`;
  const holders = blockers.map(({ pid, application, state }) => {
    const details = [application, state].filter(Boolean).join(', ');
    return `Postgres process ${pid}${details && ` (${details})`}`;
  });
  return `Waiting for ${lock}, held by ${holders.join(' and ')}. Stopping Tessera now changes nothing.`;
}
