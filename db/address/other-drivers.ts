// The parameters that Prisma, JDBC, node-postgres and others add to an address.
import { quote } from '../namespace';
import type { Keywords } from './keywords';

/** They tune another client's pool, cache or sockets. Postgres would refuse them as unknown settings. */
export const WITHOUT_EFFECT = new Set(
  [
    // libpq
    'fallback_application_name keepalives keepalives_idle keepalives_interval keepalives_count tcp_user_timeout',
    'sslcompression sslsni gssencmode gsslib gssdelegation krbsrvname load_balance_hosts sslkeylogfile',
    'min_protocol_version max_protocol_version',
    // Prisma, node-postgres and Supabase
    'connection_limit pool_timeout socket_timeout statement_cache_size max_connection_lifetime',
    'max_idle_connection_lifetime uselibpqcompat supa',
    // JDBC
    'prepareThreshold preparedStatementCacheQueries reWriteBatchedInserts tcpKeepAlive socketTimeout loginTimeout',
    'stringtype assumeMinServerVersion defaultRowFetchSize loadBalanceHosts sslfactory',
    // Rails, Doctrine, Ecto, pgx, lib/pq and asyncpg
    'pool encoding reconnect checkout_timeout reaping_frequency prepared_statements serverVersion charset pool_size',
    'pool_max_conns pool_min_conns pool_max_conn_lifetime pool_max_conn_idle_time default_query_exec_mode',
    'statement_cache_capacity binary_parameters prepared_statement_cache_size',
  ].flatMap((names) => names.split(' ')),
);

const SSL_MODES: Keywords = { true: 'verify-full', 1: 'verify-full', false: 'disable', 0: 'disable' };

const SERVER_TYPES: Keywords = { master: 'primary', preferPrimary: 'primary' };

/** `public` is on the path anyway, and a pooler would refuse the parameter. */
const searchPath = (path: string): Keywords => (/^"?public"?$/.test(path) ? {} : { search_path: path });

const TRANSLATIONS = new Map<string, (value: string) => Keywords>(
  Object.entries({
    ssl: (sslmode) => ({ sslmode }),
    requiressl: (value): Keywords => (value === '1' ? { sslmode: 'require' } : {}),
    pgbouncer: (value): Keywords => (value === 'true' ? { prepare: 'false' } : {}),
    schema: (name) => searchPath(quote(name)),
    currentSchema: searchPath,
    database: (dbname) => ({ dbname }),
    ApplicationName: (name) => ({ application_name: name }),
    connectTimeout: (seconds) => ({ connect_timeout: seconds }),
    targetServerType: (type) => ({ target_session_attrs: SERVER_TYPES[type] ?? type }),
  } satisfies Record<string, (value: string) => Keywords>),
);

/** Where both are given, libpq's own keyword wins. */
export function inLibpqTerms({ sslaccept, ...given }: Keywords): Keywords {
  const entries = Object.entries(given);
  const keywords: Keywords = Object.fromEntries([
    ...entries.flatMap(([name, value]) => Object.entries(TRANSLATIONS.get(name)?.(value) ?? {})),
    ...entries.filter(([name]) => !TRANSLATIONS.has(name)),
  ]);
  const mode = keywords.sslmode?.toLowerCase();
  if (mode) keywords.sslmode = SSL_MODES[mode] ?? mode;
  if (keywords.sslmode === 'disable') return keywords;

  if (sslaccept === 'accept_invalid_certs' || given.sslfactory?.endsWith('.NonValidatingFactory'))
    keywords.sslmode = 'no-verify';
  if (sslaccept === 'strict') keywords.sslmode = 'verify-full';
  // Prisma's `sslcert` is the authority, and not the client's own certificate.
  const { sslcert, ...rest } = keywords;
  return sslcert && !keywords.sslkey && (sslaccept ?? keywords.sslidentity)
    ? { sslrootcert: sslcert, ...rest }
    : keywords;
}
