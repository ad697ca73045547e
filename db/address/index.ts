// Turns DATABASE_URL and the PG variables, read as psql reads them, into URLs for `openDriver`.
import { existsSync } from 'node:fs';
import { badAddress, type Keywords, readKeywords, splitHost } from './keywords';
import { inLibpqTerms, WITHOUT_EFFECT } from './other-drivers';
import { readService } from './service-file';
import { isTlsKeyword, tlsAttempts } from './tls';

export interface Address {
  /** To be tried in order. */
  urls: string[];
  /** The parameters and variables that have no effect. */
  ignored: string[];
}

/** The driver itself reads those for the user, password, database and authentication. */
const VARIABLES = {
  host: 'PGHOST',
  port: 'PGPORT',
  sslmode: 'PGSSLMODE',
  ssl: 'PGSSL',
  requiressl: 'PGREQUIRESSL',
  sslcertmode: 'PGSSLCERTMODE',
  ssl_min_protocol_version: 'PGSSLMINPROTOCOLVERSION',
  ssl_max_protocol_version: 'PGSSLMAXPROTOCOLVERSION',
  connect_timeout: 'PGCONNECT_TIMEOUT',
  application_name: 'PGAPPNAME',
};

/** To go on without these would drop a check or a password. */
const UNSUPPORTED = {
  passfile: 'set PGPASSFILE instead',
  sslcrldir: 'name one file with sslcrl instead',
  requirepeer: 'remove it, and protect the folder of the socket instead',
};

const SOCKET_FOLDERS = ['/var/run/postgresql', '/tmp'];

export function resolveAddress(text: string, variables: Partial<Keywords>): Address {
  const env = Object.fromEntries(
    Object.entries(variables).flatMap(([name, value]) => (value?.trim() ? [[name, value.trim()]] : [])),
  );
  const {
    user = '',
    password,
    dbname = '',
    host,
    hostaddr,
    port,
    ...rest
  } = withDefaults(readKeywords(text), env);
  for (const [name, cure] of Object.entries(UNSUPPORTED))
    if (name in rest) throw badAddress(`${name} is not supported; ${cure}`);
  if (rest.gssencmode === 'require')
    throw badAddress('gssencmode=require is not supported; use sslmode instead');
  if (rest.target_session_attrs === 'any') delete rest.target_session_attrs;
  if (host && hostaddr) rest.sslservername = host.replace(/,.*/, '');

  const login = encodeURIComponent(user) + (password ? `:${encodeURIComponent(password)}` : '');
  const passed = Object.entries(rest).filter(([name]) => !WITHOUT_EFFECT.has(name) && !isTlsKeyword(name));
  const urls = placesOf(hostaddr ?? host, port).flatMap((hosts) =>
    // A socket has no TLS, whatever the mode.
    (hosts.startsWith('%2F') ? [{ sslmode: 'disable' }] : tlsAttempts(rest, env)).map((tls) => {
      const query = new URLSearchParams([...passed, ...Object.entries(tls)]).toString();
      return `postgres://${login && `${login}@`}${hosts}/${encodeURIComponent(dbname)}?${query}`;
    }),
  );
  const ignored = Object.keys(rest).filter((name) => WITHOUT_EFFECT.has(name));
  // Meant for psql, it could hold a search_path that hides an installation.
  if (env.PGOPTIONS) ignored.push('PGOPTIONS');
  return { urls, ignored };
}

function withDefaults({ service, ...given }: Keywords, env: Keywords): Keywords {
  // An address that names its host is not led elsewhere by variables.
  const { PGSERVICE, PGHOSTADDR } = given.host ? ({} as Keywords) : env;
  const name = service ?? PGSERVICE;
  const fromVariables = Object.entries(VARIABLES).flatMap(([keyword, variable]): [string, string][] =>
    env[variable] ? [[keyword, env[variable]]] : [],
  );
  return {
    ...(PGHOSTADDR && { hostaddr: PGHOSTADDR }),
    ...inLibpqTerms(Object.fromEntries(fromVariables)),
    ...(name && readService(name, env)),
    ...inLibpqTerms(given),
  };
}

/** Lists of hosts, as a URL writes them. With no host, psql takes a socket and drivers take localhost. */
function placesOf(hosts: string | undefined, portList = ''): string[] {
  const ports = portList.split(',');
  if (!hosts) {
    const socket = SOCKET_FOLDERS.find((folder) => existsSync(`${folder}/.s.PGSQL.${ports[0] || 5432}`));
    return [...(socket ? [socket] : []), 'localhost'].flatMap((host) => placesOf(host, portList));
  }
  const targets = hosts.split(',').map(splitHost);
  if (!/^[\d,]*$/.test(portList) || (ports.length > 1 && ports.length !== targets.length))
    throw badAddress('port, or else PGPORT, must be one number, or one for each host');
  const written = targets.map(({ host, port }, index) => {
    const name = /^[^/]*:/.test(host) ? `[${host}]` : encodeURIComponent(host || 'localhost');
    return `${name}:${port || ports[ports.length > 1 ? index : 0] || 5432}`;
  });
  return [written.join()];
}
