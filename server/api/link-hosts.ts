import type { IncomingMessage } from 'node:http';
import { isNotNull } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { linkDomains } from '@/db/schema/domains';
import { type Association, associationFile, FILE_NAMES } from '@/server/links/domains/association-files';
import { bareHost, ownHost } from '@/server/links/domains/hosts';
import { type PeriodicTask, runPeriodically } from '@/server/platform/periodic-task';
import type { Settings } from '@/server/platform/settings';
import type { Reply } from './rest/route';

const REFRESH_MS = 2000;
const PLAIN_TEXT = { 'content-type': 'text/plain; charset=utf-8' };

type LinkHost = Association & { host: string; fallbackUrl: string | null };

export interface LinkHosts extends PeriodicTask {
  /** The whole answer to a request for a verified link domain; undefined for any other host. */
  replyTo(request: IncomingMessage): Reply | undefined;
}

/**
 * Holds every verified domain in memory, so that no request waits for the database. It fails closed:
 * nothing is served before the first reading, and a failed refresh keeps the last list.
 */
export async function watchLinkHosts({ db, settings }: { db: Db; settings: Settings }): Promise<LinkHosts> {
  const own = ownHost(settings);
  async function read(): Promise<Map<string, LinkHost>> {
    const rows = await db.select().from(linkDomains).where(isNotNull(linkDomains.verifiedAt));
    return new Map(rows.filter(({ host }) => host !== own).map((row) => [row.host, row]));
  }
  let hosts = await read();
  return {
    ...runPeriodically('Reading the link domains', REFRESH_MS, async () => {
      hosts = await read();
    }),
    replyTo(request) {
      const linkHost = hosts.size > 0 ? hosts.get(bareHost(request.headers.host ?? '')) : undefined;
      return linkHost && answer(linkHost, request);
    },
  };
}

function answer(linkHost: LinkHost, { method, url = '' }: IncomingMessage): Reply {
  // A redirect would let an SDK that was pointed here take the fallback's 200 for a receipt.
  if (method !== 'GET' && method !== 'HEAD')
    return {
      status: 405,
      headers: { ...PLAIN_TEXT, allow: 'GET, HEAD' },
      body: 'This host serves links only.\n',
    };
  const [path] = url.split('?');
  const file = FILE_NAMES.find((name) => path === `/.well-known/${name}`);
  if (file) return { headers: { 'content-type': 'application/json' }, body: associationFile(file, linkHost) };
  if (!linkHost.fallbackUrl)
    return { status: 404, headers: PLAIN_TEXT, body: 'This link opens in an app.\n' };
  return { status: 302, headers: { location: linkHost.fallbackUrl }, body: '' };
}
