import { type ClientHttp2Session, connect, constants, type OutgoingHttpHeaders } from 'node:http2';
import { MINUTE } from '@/server/platform/time/days';
import { type Answer, needsNewConnection, refusesKey } from './reactions';

/** Apple expects a PING on a connection that has been idle for an hour. */
const MAX_IDLE = 50 * MINUTE;

/** One HTTP/2 connection to APNs. */
export class ApnsConnection {
  private readonly cut = new AbortController();
  private readonly session: ClientHttp2Session;
  /** The body of a GOAWAY, which says why APNs hung up. */
  private goAwayBody = '';
  private closing = false;

  constructor(
    url: string,
    private readonly timeoutMs: number,
  ) {
    // A new connection allows one stream, until APNs has seen a valid token and says otherwise.
    const options = { peerMaxConcurrentStreams: 1, signal: this.cut.signal };
    this.session = connect(url, options)
      // Its streams fail too, and that is where it is dealt with.
      .on('error', () => undefined)
      .on('goaway', (_code, _lastStream, body?: Buffer) => (this.goAwayBody = body?.toString() ?? ''));
    this.session.setTimeout(MAX_IDLE, () => this.close());
  }

  get isOpen(): boolean {
    return !this.session.closed && !this.session.destroyed;
  }

  /** Never rejects: no answer is an answer with the status 0. */
  request(headers: OutgoingHttpHeaders, payload: string): Promise<Answer> {
    return new Promise((resolve) => {
      const stream = this.session.request(headers);
      let [status, body] = [0, ''];
      const finish = (): void => {
        clearTimeout(timer);
        const answer = answerOf(status, status === 0 ? this.goAwayBody : body);
        // Apple asks for a new connection also once a refused key has been mended.
        if (needsNewConnection(answer) || refusesKey(answer)) this.close();
        resolve(answer);
      };
      const timer = setTimeout(() => {
        stream.close(constants.NGHTTP2_CANCEL);
        finish();
      }, this.timeoutMs);
      stream
        .on('response', (response) => (status = response[':status'] ?? 0))
        .on('data', (chunk: Buffer) => (body = (body + chunk.toString()).slice(0, 1000)))
        .on('error', () => undefined)
        .on('close', finish)
        .end(payload);
    });
  }

  /** Lets the requests under way finish. Node would then wait for ever on a peer that has gone silent. */
  close(): void {
    if (this.closing) return;
    this.closing = true;
    this.session.close();
    setTimeout(() => this.cut.abort(), this.timeoutMs).unref();
  }
}

function answerOf(status: number, body: string): Answer {
  if (status === 200) return { status, reason: null };
  try {
    const { reason, timestamp } = JSON.parse(body) as { reason: string; timestamp?: unknown };
    return {
      status,
      reason: reason.replace(/\W/g, '').slice(0, 100),
      timestamp: Number(timestamp) || undefined,
    };
  } catch {
    return { status, reason: status === 0 ? 'Unreachable' : `Status${status}` };
  }
}
