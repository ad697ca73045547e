import type { Query } from './connect';
import { PreconditionError } from './precondition-error';

const OLDEST_MAJOR = 14;

export interface ServerFacts {
  major: number;
  encoding: string;
  isStandby: boolean;
  isReadOnly: boolean;
}

const MOVE = 'If it holds data, "tessera backup" and "tessera restore" move that.';

export async function readServerFacts(sql: Query): Promise<ServerFacts> {
  const [facts] = await sql<[ServerFacts]>`
    select current_setting('server_version_num')::int / 10000 as major, current_setting('server_encoding') as encoding,
      pg_is_in_recovery() as "isStandby", current_setting('transaction_read_only')::boolean as "isReadOnly"`;
  return facts;
}

/** Refuses a database that events cannot be stored in. A backup asks none of this, since it is the way out. */
export function checkRequirements({ major, encoding, isStandby, isReadOnly }: ServerFacts): void {
  if (major < OLDEST_MAJOR)
    throw new PreconditionError(
      `Tessera needs Postgres ${OLDEST_MAJOR} or later, and this is version ${major}. ${MOVE}`,
    );
  if (encoding !== 'UTF8') {
    throw new PreconditionError(
      `This database has the encoding ${encoding}, and Tessera needs UTF8. Make one with CREATE DATABASE tessera ENCODING 'UTF8' LOCALE 'C' TEMPLATE template0. ${MOVE}`,
    );
  }
  if (isStandby)
    throw new PreconditionError(
      'This database is a read-only standby. Promote it, or set DATABASE_URL to the primary.',
    );
  if (isReadOnly) {
    throw new PreconditionError(
      'This database is read-only, because default_transaction_read_only is on for it, its role or DATABASE_URL. Turn that off.',
    );
  }
}
