import { existsSync } from 'node:fs';
import { isIP } from 'node:net';
import { resolve } from 'node:path';
import proxyAddress from 'proxy-addr';
import * as z from 'zod';
import { readKeywords } from '@/db/address/keywords';
import { parse } from './refusal';

const wholeNumber = (min: number, max: number): z.ZodCoercedNumber => {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.coerce.number({ error }).int(error).min(min, error).max(max, error);
};

const flag = (): z.ZodDefault<z.ZodCodec<z.ZodString, z.ZodBoolean>> =>
  z.stringbool('must be true or false').default(false);

const succeeds =
  (use: (text: string) => unknown) =>
  (text: string): boolean => {
    try {
      use(text);
      return true;
    } catch {
      return false;
    }
  };

const hasReadableLogin = succeeds((url) => decodeURIComponent(/\/\/[^/?#]*@/.exec(url)?.[0] ?? ''));

const ROLES = ['web', 'ingest', 'worker'] as const;
type Role = (typeof ROLES)[number];

export const environment = z.object({
  PORT: wholeNumber(1, 65_535).default(3000),
  TESSERA_HOST: z
    .string()
    .refine(
      (host) => isIP(host) > 0 || /^[\p{L}\d_.-]+$/u.test(host),
      'must be an address or a host name, with no scheme, port or brackets',
    )
    .default('127.0.0.1'),
  TESSERA_URL: z
    .url({ protocol: /^https?$/, error: 'must be an address such as https://tessera.example.com' })
    .refine((url) => URL.parse(url)?.pathname === '/', 'must have no path')
    .optional(),
  DATABASE_URL: z.string().optional(),
  TESSERA_DATA_DIR: z.string().optional(),
  TESSERA_SECRET: z.string().optional(),
  TESSERA_SIGNUP: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['invite', 'open'], 'must be invite or open'))
    .default('invite'),
  TESSERA_SSO_ONLY: flag(),
  TESSERA_TEAM_CREATORS: z
    .string()
    .toLowerCase()
    .transform((list) => list.split(',').map((creator) => creator.trim()))
    .pipe(
      z.array(
        z
          .string()
          .regex(
            /^(anyone|operator|[^\s@]*@[^\s@]+)$/,
            'must be anyone, operator, or a list such as lead@example.com,@example.org',
          ),
      ),
    )
    .default(['anyone']),
  TESSERA_ADDRESS_LIMIT: wholeNumber(0, 1e9).default(6000),
  TESSERA_REPORT_SECONDS: wholeNumber(1, 3600).default(30),
  TESSERA_QUERY_SECONDS: wholeNumber(1, 3600).default(20),
  TESSERA_QUERY_MEGABYTES: wholeNumber(100, 1e6).default(300),
  TESSERA_CACHE_DIR: z.string().optional(),
  TESSERA_CACHE_MEGABYTES: wholeNumber(0, 1e9).default(4000),
  TESSERA_STALL_SECONDS: wholeNumber(1, 3600).default(30),
  TESSERA_KEEP_ALIVE_SECONDS: wholeNumber(1, 86_400).default(65),
  TESSERA_METRICS_TOKEN: z
    .string()
    .regex(/^[!-~]{16,}$/, 'must be at least 16 ASCII characters, with no space')
    .optional(),
  TESSERA_MONTHLY_EVENTS: wholeNumber(0, 1e15).default(0),
  TESSERA_TRUSTED_PROXIES: z
    .string()
    .transform((list) => list.split(',').map((range) => range.trim()))
    .pipe(
      z.array(z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()], 'must list addresses or CIDR ranges')),
    )
    .refine(
      (ranges) => ranges.every(succeeds(proxyAddress.compile)),
      'must list your proxies alone; with a range of /0, any client could choose its own address',
    )
    .default([]),
  TESSERA_PRIVATE_WEBHOOKS: flag(),
  TESSERA_APNS_URL: z.url({ protocol: /^https?$/, error: 'must be an http or https address' }).optional(),
  SMTP_URL: z
    .url({
      protocol: /^smtps?$/,
      hostname: /./,
      error: 'must be such as smtps://user:password@mail.example.com',
    })
    .refine(hasReadableLogin, 'has a % that starts no escape; write it as %25')
    .optional(),
  TESSERA_MAIL_FROM: z.string().includes('@', 'must hold an email address').optional(),
  GITHUB_CLIENT_ID: z.string().optional(),
  GITHUB_CLIENT_SECRET: z.string().optional(),
  OIDC_ISSUER: z
    .url({ protocol: /^https?$/, error: 'must be an address' })
    .refine(
      (url) => !/[?#]|\/\.well-known\//.test(url),
      'must be the issuer itself, with no query or /.well-known path',
    )
    .optional(),
  OIDC_CLIENT_ID: z.string().optional(),
  OIDC_CLIENT_SECRET: z.string().optional(),
  OIDC_NAME: z.string().default('single sign-on'),
  OIDC_TRUST_EMAIL: flag(),
  TESSERA_ROLES: z
    .string()
    .transform((list) => list.split(',').map((role) => role.trim()))
    .pipe(z.array(z.enum(ROLES, `must list some of ${ROLES.join(', ')}`)))
    .default([...ROLES]),
});

interface OAuthClient {
  clientId: string;
  clientSecret: string;
}

export interface Settings {
  port: number;
  host: string;
  /** The public origin, with no trailing slash. */
  url: string;
  databaseUrl?: string;
  dataDir?: string;
  secret?: string;
  signup: 'invite' | 'open';
  ssoOnly: boolean;
  /** `anyone`, `operator`, addresses, and domains as `@example.com`. */
  teamCreators: string[];
  addressLimit: number;
  reportSeconds: number;
  querySeconds: number;
  queryMegabytes: number;
  cacheDir?: string;
  cacheMegabytes: number;
  stallSeconds: number;
  keepAliveSeconds: number;
  metricsToken?: string;
  /** For each team that has no cap of its own. 0 is none. */
  monthlyEvents: number;
  trustedProxies: string[];
  privateWebhooks: boolean;
  apnsUrl?: string;
  smtpUrl?: string;
  mailFrom?: string;
  github?: OAuthClient;
  oidc?: OAuthClient & { issuer: string; name: string; trustEmail: boolean };
  roles: Role[];
}

/** A secret that is read from a file ends in a newline, and a pasted value may start with a space. */
function tidy(name: string, value: string): string {
  // Data may rest on these as they are: `vaultOf` decides for the secret.
  if (name === 'TESSERA_SECRET' || (name === 'TESSERA_DATA_DIR' && existsSync(value))) return value;
  const text = value.trim();
  if (name === 'OIDC_ISSUER') return text.replace(/\/\.well-known\/openid-configuration\/?$/, '');
  return name === 'SMTP_URL' ? withEscapedLogin(text) : text;
}

/** A mail server's address has no path, so a /, ? or # that would give it one is part of the password. */
function withEscapedLogin(url: string): string {
  const { pathname, hash } = URL.parse(url) ?? {};
  if (pathname !== undefined && pathname.length <= 1 && !hash) return url;
  return url.replace(/(?<=:\/\/).*(?=@)/, (login) => login.replace(/[/?#]/g, encodeURIComponent));
}

export function readSettings(variables: Record<string, string | undefined>): Settings {
  const given = Object.entries(variables).flatMap(([name, value]) =>
    value?.trim() ? [[name, tidy(name, value)]] : [],
  );
  const env = parse(environment, Object.fromEntries(given));
  if (env.DATABASE_URL) readKeywords(env.DATABASE_URL);
  const oidc = allOrNone(
    { issuer: env.OIDC_ISSUER, clientId: env.OIDC_CLIENT_ID, clientSecret: env.OIDC_CLIENT_SECRET },
    'OIDC_ISSUER, OIDC_CLIENT_ID and OIDC_CLIENT_SECRET',
  );
  const github = allOrNone(
    { clientId: env.GITHUB_CLIENT_ID, clientSecret: env.GITHUB_CLIENT_SECRET },
    'GITHUB_CLIENT_ID and GITHUB_CLIENT_SECRET',
  );
  if (env.TESSERA_SSO_ONLY && !oidc && !github)
    throw new Error('TESSERA_SSO_ONLY needs OIDC_ISSUER or GITHUB_CLIENT_ID, or nobody could sign in.');
  return {
    port: env.PORT,
    host: env.TESSERA_HOST,
    url: new URL(env.TESSERA_URL ?? `http://${reachableHost(env.TESSERA_HOST)}:${env.PORT}`).origin,
    databaseUrl: env.DATABASE_URL,
    dataDir: env.TESSERA_DATA_DIR && resolve(env.TESSERA_DATA_DIR),
    secret: env.TESSERA_SECRET,
    signup: env.TESSERA_SIGNUP,
    ssoOnly: env.TESSERA_SSO_ONLY,
    teamCreators: env.TESSERA_TEAM_CREATORS,
    addressLimit: env.TESSERA_ADDRESS_LIMIT,
    reportSeconds: env.TESSERA_REPORT_SECONDS,
    querySeconds: env.TESSERA_QUERY_SECONDS,
    queryMegabytes: env.TESSERA_QUERY_MEGABYTES,
    cacheDir: env.TESSERA_CACHE_DIR && resolve(env.TESSERA_CACHE_DIR),
    cacheMegabytes: env.TESSERA_CACHE_MEGABYTES,
    stallSeconds: env.TESSERA_STALL_SECONDS,
    keepAliveSeconds: env.TESSERA_KEEP_ALIVE_SECONDS,
    metricsToken: env.TESSERA_METRICS_TOKEN,
    monthlyEvents: env.TESSERA_MONTHLY_EVENTS,
    trustedProxies: env.TESSERA_TRUSTED_PROXIES,
    privateWebhooks: env.TESSERA_PRIVATE_WEBHOOKS,
    apnsUrl: env.TESSERA_APNS_URL,
    smtpUrl: env.SMTP_URL,
    mailFrom: env.TESSERA_MAIL_FROM,
    github,
    oidc: oidc && { ...oidc, name: env.OIDC_NAME, trustEmail: env.OIDC_TRUST_EMAIL },
    roles: env.TESSERA_ROLES,
  };
}

function allOrNone<Key extends string>(
  values: Record<Key, string | undefined>,
  names: string,
): Record<Key, string> | undefined {
  const given = Object.values(values).filter(Boolean).length;
  if (given === 0) return undefined;
  if (given < Object.keys(values).length) throw new Error(`${names} must be set together.`);
  return values as Record<Key, string>;
}

export function reachableHost(host: string): string {
  if (host === '0.0.0.0' || host === '::') return 'localhost';
  return host.includes(':') ? `[${host}]` : host;
}
