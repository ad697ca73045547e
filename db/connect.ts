import { drizzle, type PostgresJsDatabase } from 'drizzle-orm/postgres-js';
import type { ISql, Sql } from 'postgres';
import { openDriver } from './driver';
import { openThroughPooler } from './pooler';
import { isPooled } from './session';

/** Drizzle, or one of its transactions. */
export type Db = Omit<PostgresJsDatabase, '$client'>;

/** Plain SQL, on the pool or in a transaction. JSON goes in as text, and times come out as text. */
export type Query = ISql;

export interface Connection {
  db: Db;
  sql: Sql;
}

/**
 * Takes a URL from `tuneUrl`. `querySeconds` bounds each query, also when the database hangs and cannot cancel it.
 * 0 is no bound.
 */
export function connect(url: string, maxConnections: number, querySeconds = 0): Connection {
  const options = {
    max: maxConnections,
    // Pipelining would put one app's commit behind another's slow statement.
    max_pipeline: 1,
    queue_timeout: 10,
    cancel_timeout: 2,
    backoff: () => 0.2,
  };
  const sql = isPooled(url)
    ? openThroughPooler(url, options, querySeconds)
    : openDriver(url, { ...options, query_timeout: querySeconds });
  return { db: drizzle(sql, { casing: 'snake_case' }), sql };
}

/** A driver, socket or Postgres error, also when Drizzle has wrapped it. */
export function codedError(error: unknown): { code: string; message: string } | undefined {
  if (!(error instanceof Error)) return undefined;
  const { message, cause } = error;
  return 'code' in error && typeof error.code === 'string'
    ? { code: error.code, message }
    : codedError(cause);
}

export function errorCode(error: unknown): string | undefined {
  return codedError(error)?.code;
}

export function isUniqueViolation(error: unknown): boolean {
  return errorCode(error) === '23505';
}

const AWAY = [
  /^(ECONN|EHOST|ENET|EAI_|ENOTFOUND|ETIMEDOUT|EPIPE|EADDRNOTAVAIL)/,
  // The driver.
  /^(CONNECT|QUEUE_TIMEOUT|QUERY_TIMEOUT|CANCEL_UNANSWERED)/,
  // Postgres: connections, resources, shutdown, a read-only standby, a stalled transaction and a deadlock.
  /^(08|53|57P|25006|25P03|40P01)/,
  // Through a pooler: the database's own time limits, and a prepared statement that is on another connection.
  /^(57014|55P03|25P04|26000|42P05)/,
];

/** Citus reports a lost worker, and a shard that has just moved or split, under codes that mean other things too. */
const AWAY_ON_CITUS: Record<string, RegExp> = {
  XX000:
    /\bconnect(ion)?\b|^SSL SYSCALL|^(could not commit|failed to prepare) transaction|^could not find valid entry for shard/,
  '58030': /^failed to COPY to shard/,
  '40001': /^shard for the given value does not exist/,
};

/** Whether trying again later may help. */
export function isDatabaseAway(error: unknown): boolean {
  const { code = '', message = '' } = codedError(error) ?? {};
  return AWAY_ON_CITUS[code]?.test(message) ?? AWAY.some((codes) => codes.test(code));
}

const FAULTS = {
  disk_full: /^53100$/,
  read_only: /^25006$/,
  no_privilege: /^42501$/,
  missing_table: /^(42P01|42703|42704)$/,
  lost_statements: /^(26000|42P05)$/,
  locked: /^55P03$/,
};

/** A state of the database that fails sound statements. */
export type Fault = keyof typeof FAULTS | 'away';

export function faultOf(error: unknown): Fault | undefined {
  const code = errorCode(error) ?? '';
  const faults = Object.keys(FAULTS) as (keyof typeof FAULTS)[];
  return faults.find((fault) => FAULTS[fault].test(code)) ?? (isDatabaseAway(error) ? 'away' : undefined);
}
