// Where the page's button and a mail program's own button (RFC 8058) both post.
import { unsubscribe } from '@/server/analytics/weekly/subscriptions';
import { pageServices } from '@/server/boot/services';

interface Context {
  params: Promise<{ token: string }>;
}

const seeOther = (token: string, query = ''): Response =>
  new Response(null, {
    status: 303,
    headers: { location: `/unsubscribe/${encodeURIComponent(token)}${query}` },
  });

export async function POST(request: Request, { params }: Context): Promise<Response> {
  const { token } = await params;
  await unsubscribe(pageServices().db, token);
  // A mail program must not be redirected.
  return new URL(request.url).searchParams.has('page') ? seeOther(token, '?done') : new Response('Stopped.');
}

/** Scanners follow the links in a mail, so this only leads to the question. */
export async function GET(_: Request, { params }: Context): Promise<Response> {
  return seeOther((await params).token);
}
