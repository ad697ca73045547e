// A role, a database or a URL can change what statements mean. This file gives Tessera the sessions that it expects.
import type { ISql, RowList } from 'postgres';
import { openDriver, splitUrl } from './driver';
import { PreconditionError } from './precondition-error';

const PROBE_MS = 20_000;

type Parameters = Record<string, string>;

interface Backend {
  pid: number;
  commitLevel: string;
  /** The names that this version of Postgres has. */
  settings: string[];
}

/** PgBouncer takes these at start-up and keeps them for each client. It refuses any other. */
const KEPT_BY_POOLERS: Parameters = {
  client_encoding: 'UTF8',
  datestyle: 'ISO, MDY',
  timezone: 'UTC',
  standard_conforming_strings: 'on',
};

/** Tessera bounds its statements and transactions itself. */
export const NO_TIME_LIMITS: Parameters = {
  statement_timeout: '0',
  lock_timeout: '0',
  idle_in_transaction_session_timeout: '0',
};

const FORMATS: Parameters = {
  array_nulls: 'on',
  bytea_output: 'hex',
  extra_float_digits: '3',
  intervalstyle: 'postgres',
};

const EXPECTED: Parameters = {
  ...KEPT_BY_POOLERS,
  ...NO_TIME_LIMITS,
  ...FORMATS,
  default_transaction_isolation: 'read committed',
  idle_session_timeout: '0',
  transaction_timeout: '0',
};

const isLongEnough = (limit: string): boolean => !limit.endsWith('ms') || parseInt(limit) >= 1000;

/** What a statement outside a transaction can live with. Behind a pooler, nothing can be set for it. */
const TOLERATED: Record<string, (value: string) => boolean> = {
  client_encoding: (value) => value === 'UTF8',
  datestyle: (value) => value.startsWith('ISO'),
  array_nulls: (value) => value === 'on',
  extra_float_digits: (value) => Number(value) > 0,
  default_transaction_isolation: (value) => value.startsWith('read '),
  statement_timeout: isLongEnough,
  lock_timeout: isLongEnough,
  idle_in_transaction_session_timeout: isLongEnough,
  transaction_timeout: isLongEnough,
};

export const setLocal = (parameters: Parameters): string =>
  Object.entries(parameters)
    .map(([name, value]) => `set local ${name} = '${value}'`)
    .join(';');

/** Statements that last until the transaction ends, and so pass through any pooler. */
export const LIFT_TIME_LIMITS = setLocal(NO_TIME_LIMITS);
export const FIX_FORMATS = setLocal({ ...FORMATS, datestyle: 'ISO' });

/**
 * Asks the database how it is reached, and returns the URL that every connection should use. Directly, it overrides
 * the session's defaults. Through a pooler, it turns prepared statements off, since they are session state.
 */
export async function tuneUrl(url: string): Promise<string> {
  const portable = withParameters(url, KEPT_BY_POOLERS, Object.keys(EXPECTED));
  const pool = openDriver(portable, { max: 1, prepare: false });
  // Not by `query_timeout`: `openThroughPooler` says why.
  const deadline = setTimeout(() => void pool.end({ timeout: 0 }), PROBE_MS);
  try {
    // In one message, since even a pause within a transaction may be limited.
    const [, found] = await pool.unsafe<[unknown, RowList<[Backend]>]>(`
      set local statement_timeout = 0;
      select pg_backend_pid() as pid, current_setting('synchronous_commit') as "commitLevel",
        array(select lower(name) from pg_settings) as settings`);
    const [{ pid, commitLevel, settings }] = found;
    // A pooler greets its clients with a process id of its own making.
    if (pid !== found.state.pid) return withParameters(portable, { prepare: 'false' });

    const known = Object.entries(EXPECTED).filter(([name]) => settings.includes(name));
    // Any other level is durable too, and may be the stronger one.
    if (commitLevel === 'off') known.push(['synchronous_commit', 'on']);
    return withParameters(portable, Object.fromEntries(known));
  } finally {
    clearTimeout(deadline);
    await pool.end({ timeout: 1 });
  }
}

export function isPooled(tunedUrl: string): boolean {
  return /[?&]prepare=false(&|$)/.test(tunedUrl);
}

/** Refuses the defaults that would give wrong results or failures, where `tuneUrl` could not override them. */
export async function checkSession(sql: ISql): Promise<void> {
  const settings = await sql<{ name: string; value: string }[]>`
    select name, value from unnest(${Object.keys(TOLERATED)}::text[]) as name, current_setting(name, true) as value
    where value is not null`;
  const wrong = settings.filter(({ name, value }) => !TOLERATED[name]?.(value));
  if (wrong.length === 0) return;
  const found = wrong.map(({ name, value }) => `${name} = ${value}`).join(' and ');
  const cures = wrong
    .map(({ name }) => `ALTER ROLE CURRENT_USER SET ${name} = '${EXPECTED[name]}';`)
    .join(' ');
  throw new PreconditionError(
    `Sessions of this database have ${found}, which Tessera cannot override through a pooler. Connect directly, or run this as Tessera's role and have the pooler reconnect: ${cures}`,
  );
}

/** Postgres reads the names in any letter case. */
function withParameters(url: string, parameters: Parameters, dropped: string[] = []): string {
  const [address, given] = splitUrl(url);
  const kept = given.filter(
    ([name]) => ![...dropped, ...Object.keys(parameters)].includes(name.toLowerCase()),
  );
  return `${address}?${new URLSearchParams([...kept, ...Object.entries(parameters)]).toString()}`;
}
