// libpq's meaning of `sslmode` and its relatives, which the driver knows only in part.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type ConnectionOptions, createSecureContext, type SecureVersion } from 'node:tls';
import { PreconditionError } from '../precondition-error';
import { badAddress, type Keywords } from './keywords';

/** What to try for each mode, in order. `no-verify` is node-postgres's. */
const ATTEMPTS = new Map(
  Object.entries({
    disable: ['disable'],
    allow: ['disable', 'require'],
    prefer: ['prefer', 'disable'],
    require: ['require'],
    'no-verify': ['no-verify'],
    'verify-ca': ['verify-ca'],
    'verify-full': ['verify-full'],
  }),
);

const FILES = [
  ['sslrootcert', 'PGSSLROOTCERT', 'root.crt'],
  ['sslcert', 'PGSSLCERT', 'postgresql.crt'],
  ['sslkey', 'PGSSLKEY', 'postgresql.key'],
  ['sslcrl', 'PGSSLCRL', 'root.crl'],
] as const;

/** `sslservername` is ours: the name to verify when `hostaddr` says where to connect. */
export const isTlsKeyword = (name: string): boolean =>
  /^ssl(mode|rootcert|cert|key|crl|identity|password|certmode|servername|_m(in|ax)_protocol_version)$/.test(
    name,
  );

/** The TLS keywords of each attempt to connect, with the files that variables and `~/.postgresql` supply. */
export function tlsAttempts(keywords: Keywords, env: Partial<Keywords>): Keywords[] {
  const tls = Object.fromEntries(Object.entries(keywords).filter(([name]) => isTlsKeyword(name)));
  const namesFile = FILES.some(([name]) => name in tls);
  const trustsSystem = (tls.sslrootcert ?? env.PGSSLROOTCERT) === 'system';
  const mode = tls.sslmode ?? (namesFile || trustsSystem ? 'require' : 'prefer');
  const attempts = ATTEMPTS.get(trustsSystem && mode !== 'disable' ? 'verify-full' : mode);
  if (!attempts)
    throw badAddress(`sslmode, or else PGSSLMODE, must be one of ${[...ATTEMPTS.keys()].join(', ')}`);
  if (mode === 'disable') return [{ sslmode: mode }];

  for (const [name, variable, usual] of FILES) {
    const path = env[variable] ?? (env.HOME && join(env.HOME, '.postgresql', usual));
    const isNeeded = variable === 'PGSSLROOTCERT' && env[variable] && mode.startsWith('verify-');
    if (path && (isNeeded || path === 'system' || existsSync(/* turbopackIgnore: true */ path)))
      tls[name] ??= path;
  }
  checkFiles(tls);
  return attempts.map((sslmode) => (sslmode === 'disable' ? { sslmode } : { ...tls, sslmode }));
}

function checkFiles(tls: Keywords): void {
  const options = contextOptions(tls);
  try {
    createSecureContext(options);
  } catch {
    const names = Object.keys(tls).filter((name) => !/^ssl(mode|password|servername)$/.test(name));
    throw badAddress(
      `cannot use ${names.join(' and ')}. Certificates and keys must be PEM files that belong together, and an encrypted key needs its sslpassword.`,
    );
  }
}

function contextOptions(tls: Keywords): ConnectionOptions {
  const read = (name: string): Buffer | undefined => {
    const path = tls[name];
    try {
      return path === undefined || path === 'system' ? undefined : readFileSync(path);
    } catch {
      throw new PreconditionError(
        `Cannot read ${path}. Check ${name} in DATABASE_URL, or else PG${name.toUpperCase()}, and that Tessera's user may read the file.`,
      );
    }
  };
  const options: ConnectionOptions = {
    ca: tls.sslmode === 'no-verify' ? undefined : read('sslrootcert'),
    crl: read('sslcrl'),
    ...(tls.sslcertmode !== 'disable' && {
      cert: read('sslcert'),
      key: read('sslkey'),
      pfx: read('sslidentity'),
    }),
    passphrase: tls.sslpassword,
    servername: tls.sslservername,
    minVersion: tls.ssl_min_protocol_version as SecureVersion | undefined,
    maxVersion: tls.ssl_max_protocol_version as SecureVersion | undefined,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

/** The driver's `ssl` option for one attempt. */
export function driverTls(tls: Keywords): ConnectionOptions | 'prefer' | false {
  const { sslmode = 'disable' } = tls;
  if (sslmode === 'disable') return false;
  const options = contextOptions(tls);
  // Only this form lets the driver do without TLS for each host that has none.
  if (sslmode === 'prefer' && Object.keys(options).length === 0) return 'prefer';
  // Anyone can get a certificate from a public authority, so without a file the name is checked too.
  if (sslmode === 'verify-full' || (sslmode === 'verify-ca' && !options.ca)) return options;
  return options.ca
    ? { ...options, checkServerIdentity: () => undefined }
    : { ...options, rejectUnauthorized: false };
}
