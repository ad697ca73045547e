// A bare HTTP/2 client, in a process of its own as the relay is. It prints the milliseconds that it took.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { connect, type OutgoingHttpHeaders } from 'node:http2';
import { inParallel } from '../in-parallel';
import { timed } from '../table';

export interface BareRun {
  url: string;
  headers: OutgoingHttpHeaders;
  body: string;
  total: number;
}

const STREAMS = 500;

const { url, headers, body, total } = JSON.parse(process.argv[2] ?? '') as BareRun;
const session = connect(url, { peerMaxConcurrentStreams: 1 });
const { ms } = await timed(() =>
  inParallel(STREAMS, Array.from({ length: total }), async () => {
    const stream = session.request({ ...headers, 'apns-id': randomUUID() });
    await once(stream.resume().end(body), 'close');
  }),
);
session.close();
console.log(ms);
