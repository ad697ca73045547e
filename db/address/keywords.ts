// Reads the two ways to write a Postgres address, a URL or `host=… dbname=…`, into libpq's keywords.
import { PreconditionError } from '../precondition-error';

export type Keywords = Record<string, string>;

export function badAddress(reason: string): PreconditionError {
  return new PreconditionError(`DATABASE_URL: ${reason}`);
}

/** Also as JDBC and SQLAlchemy write it. */
const SCHEME = /^(jdbc:)?postgres(ql)?(\+\w+)?:\/\//i;

const HOST = String.raw`(?:\[[^\]]*\]|[^\[\]:,/?#@]*)(?::\d*)?`;
/** The login is as short as the rest allows, so a password may hold @, /, ? and # unescaped. */
const URL_PARTS = new RegExp(
  String.raw`^(?:(?<login>.*?)@)??(?<hosts>${HOST}(?:,${HOST})*)(?:/(?<database>[^/?]*)/?)?(?:\?(?<query>(?:[\w.-]+=.*)?))?$`,
  's',
);

const PAIR = /\s*([a-z_]+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|(?!')((?:[^\s\\]|\\.)*))/gsy;

/** No message quotes the text, since it holds a password. */
export function readKeywords(text: string): Keywords {
  const entries = SCHEME.test(text) ? readUrl(text.replace(SCHEME, '')) : readPairs(text);
  return Object.fromEntries(entries.filter(([, value]) => value !== ''));
}

function readUrl(text: string): [string, string][] {
  const parts = URL_PARTS.exec(text)?.groups;
  if (!parts) throw badAddress('must be such as postgres://user:password@host:5432/database');
  const { login = '', hosts = '', database = '', query = '' } = parts;
  const [user = '', ...password] = login.split(':');
  const targets = hosts.split(',').map(splitHost);
  return [
    ['user', decode(user)],
    ['password', decode(password.join(':'))],
    ['host', targets.map(({ host }) => decode(host)).join()],
    ['port', targets.some(({ port }) => port) ? targets.map(({ port }) => port).join() : ''],
    ['dbname', decode(database)],
    // To libpq a + is itself, and to URL encoders a space. Passwords and paths are likelier to hold the first.
    ...new URLSearchParams(
      query.replace(/(?<=^|&)(password|ssl\w+)=[^&]*/g, (pair) => pair.replaceAll('+', '%2B')),
    ),
  ];
}

function readPairs(text: string): [string, string][] {
  if (text.replace(PAIR, '').trim() !== '')
    throw badAddress('must start with postgres://, or be pairs such as host=localhost dbname=tessera');
  return [...text.matchAll(PAIR)].map(([, name = '', quoted, bare = '']) => [
    name,
    (quoted ?? bare).replace(/\\(.)/gs, '$1'),
  ]);
}

export function splitHost(text: string): { host: string; port: string } {
  const [, host = text, port = ''] = /^\[(.*)\](?::(\d*))?$/.exec(text) ?? /^([^:]*):(\d*)$/.exec(text) ?? [];
  return { host, port };
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw badAddress('has a % that starts no escape; write it as %25');
  }
}
