// Where a mail program's own button posts (RFC 8058).
import { UNKNOWN_LINK, unsubscribe } from '@/server/analytics/weekly/subscriptions';
import { pageServices } from '@/server/boot/services';

interface Context {
  params: Promise<{ token: string }>;
}

export async function POST(_: Request, { params }: Context): Promise<Response> {
  const isStopped = await unsubscribe(pageServices().db, (await params).token);
  return isStopped ? new Response('Stopped.') : new Response(UNKNOWN_LINK, { status: 404 });
}

/** Scanners follow the links in a mail, so this only leads to the question. */
export async function GET(_: Request, { params }: Context): Promise<Response> {
  const location = `/unsubscribe/${encodeURIComponent((await params).token)}`;
  return new Response(null, { status: 303, headers: { location } });
}
