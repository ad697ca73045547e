import { PgDialect } from 'drizzle-orm/pg-core';
import { PostgresJsSession, PostgresJsTransaction } from 'drizzle-orm/postgres-js';
import type { Sql, TransactionSql } from 'postgres';
import type { Db } from './connect';

const dialect = new PgDialect({ casing: 'snake_case' });

/** Drizzle inside a transaction of plain SQL. Its own transactions become savepoints. */
export function drizzleOn(sql: TransactionSql): Db {
  // Drizzle's types date from when the driver called a transaction a pool. It uses nothing that only a pool has.
  const client = sql as TransactionSql & Sql;
  return new PostgresJsTransaction(dialect, new PostgresJsSession(client, dialect, undefined), undefined);
}
