import { errorCode } from '@/db/connect';
import { networkProblem } from './network-problem';

/** By the code and the message, as `CODE message`. The first that matches counts. */
const ADVICE: [RegExp, string][] = [
  [
    /unsupported startup parameter/,
    'A pooler refuses that in DATABASE_URL. Remove it, or set it with ALTER ROLE instead.',
  ],
  [
    /^42704 unrecognized configuration|^(22023|55P02) .*parameter/,
    'Correct or remove that parameter in DATABASE_URL.',
  ],
  [/^SSL_NOT_SUPPORTED/, 'Turn TLS on in Postgres, or set sslmode=prefer in DATABASE_URL.'],
  [
    /client certificate|certificate authentication|certificate.required|unknown.ca/i,
    'Check sslcert and sslkey in DATABASE_URL, or PGSSLCERT and PGSSLKEY.',
  ],
  [
    /no encryption|SSL off|(SSL|TLS)[\w/ ]* required|insecure/,
    'If it takes only TLS, set sslmode=require in DATABASE_URL. Otherwise allow this host and user in its pg_hba.conf.',
  ],
  [
    /pg_hba/,
    'Check the user and database in DATABASE_URL, and allow them from this host in its pg_hba.conf.',
  ],
  [/^28|authentication failed/, 'Check the user and password in DATABASE_URL, or PGUSER and PGPASSWORD.'],
  [/^3D000|no such database/, 'Create that database, or correct its name in DATABASE_URL.'],
  [/channel.binding/i, 'Check channel_binding and sslmode in DATABASE_URL, or PGCHANNELBINDING.'],
  [
    /^AUTH_/,
    'Tessera signs in with a password or a certificate. Check pg_hba.conf, and require_auth in DATABASE_URL.',
  ],
  [
    /target_session_attrs|^CONNECTION_DESTROYED/,
    'Check that it runs, and target_session_attrs in DATABASE_URL or PGTARGETSESSIONATTRS.',
  ],
];

const TLS_ADVICE: Record<string, string> = {
  untrusted:
    "Name its authority's certificate file with sslrootcert in DATABASE_URL, or with PGSSLROOTCERT. To encrypt without that check, set sslmode=no-verify.",
  wrong_name:
    'Use the host name on its certificate in DATABASE_URL, or set sslmode=verify-ca and sslrootcert.',
  expired: 'Renew it. To encrypt without that check, set sslmode=no-verify in DATABASE_URL.',
  not_tls: 'Check the port, sslmode and sslnegotiation in DATABASE_URL.',
  tls_failed: 'Check sslmode, sslcert and sslnegotiation in DATABASE_URL.',
};

/** Names the database, without its password, and says what to change. */
export function unusable(url: string, error: unknown): Error {
  const place = decodeURIComponent(url.replace(/^\w+:\/\/([^/]*@)?|\?.*/g, ''));
  const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
  const message = (cause instanceof Error && cause.message) || errorCode(error);
  const problem = networkProblem(cause);
  const tlsAdvice = problem && TLS_ADVICE[problem.kind];
  const advice =
    ADVICE.find(([pattern]) => pattern.test(`${errorCode(error)} ${message}`))?.[1] ??
    tlsAdvice ??
    'Check that it runs, and DATABASE_URL.';
  return new Error(
    `Cannot use the database at ${place} (${tlsAdvice ? `it ${problem.text}` : message}). ${advice}`,
  );
}
