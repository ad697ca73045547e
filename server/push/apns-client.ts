import { createHash, createPrivateKey } from 'node:crypto';
import { type ClientHttp2Session, connect, constants } from 'node:http2';
import { SignJWT } from 'jose';
import { LRUCache } from 'lru-cache';
import { MINUTE } from '../time/days';
import { type Answer, needsNewConnection } from './reactions';
import type { Environment } from './tokens';

const HOSTS = { production: 'https://api.push.apple.com', sandbox: 'https://api.sandbox.push.apple.com' };
/** Apple wants a new one after more than 20 minutes and fewer than 60. */
const TOKEN_LIFE = 50 * MINUTE;
export const ANSWER_SECONDS = 10;

export interface Credentials {
  teamId: string;
  keyId: string;
  /** PEM. */
  key: string;
}

export interface Notification {
  id: string;
  bundleId: string;
  token: string;
  environment: Environment;
  priority: number;
  payload: string;
}

/** One key's provider token, and its connection to each environment. */
export class ApnsClient {
  private readonly sessions = new Map<Environment, ClientHttp2Session>();
  private bearer: { jwt: Promise<string>; issuedAt: number } | undefined;

  constructor(
    private readonly credentials: Credentials,
    private readonly url: string | undefined,
    private readonly now: () => number = Date.now,
  ) {}

  /** Never rejects: no answer is an answer with the status 0. */
  async send(notification: Notification): Promise<Answer> {
    const bearer = this.currentBearer();
    const answer = await this.request(notification, await bearer.jwt);
    if (answer.reason !== 'ExpiredProviderToken') return answer;
    // Of the many that fail together, only the first makes a new token.
    if (this.bearer === bearer) this.bearer = undefined;
    return this.request(notification, await this.currentBearer().jwt);
  }

  close(): void {
    for (const session of this.sessions.values()) session.close();
  }

  private currentBearer(): NonNullable<ApnsClient['bearer']> {
    const now = this.now();
    if (this.bearer && now - this.bearer.issuedAt < TOKEN_LIFE) return this.bearer;
    const { teamId, keyId, key } = this.credentials;
    const jwt = new SignJWT({ iss: teamId, iat: Math.floor(now / 1000) })
      .setProtectedHeader({ alg: 'ES256', kid: keyId })
      .sign(createPrivateKey(key));
    return (this.bearer = { jwt, issuedAt: now });
  }

  private sessionFor(environment: Environment): ClientHttp2Session {
    const open = this.sessions.get(environment);
    if (open && !open.closed && !open.destroyed) return open;
    // A new connection allows one stream, until APNs has seen a valid token and says otherwise.
    const session = connect(this.url ?? HOSTS[environment], { peerMaxConcurrentStreams: 1 });
    // Its streams fail too, and that is where it is dealt with.
    session.on('error', () => undefined).setTimeout(TOKEN_LIFE, () => session.close());
    this.sessions.set(environment, session);
    return session;
  }

  private request(
    { id, bundleId, token, environment, priority, payload }: Notification,
    jwt: string,
  ): Promise<Answer> {
    return new Promise((resolve) => {
      const session = this.sessionFor(environment);
      const stream = session.request({
        ':method': 'POST',
        ':path': `/3/device/${token}`,
        authorization: `bearer ${jwt}`,
        'apns-id': id,
        'apns-push-type': 'liveactivity',
        'apns-topic': `${bundleId}.push-type.liveactivity`,
        'apns-priority': priority,
      });
      let [status, body] = [0, ''];
      const finish = (): void => {
        clearTimeout(timer);
        const answer = answerOf(status, body);
        if (needsNewConnection(answer)) session.close();
        resolve(answer);
      };
      const timer = setTimeout(() => {
        stream.close(constants.NGHTTP2_CANCEL);
        finish();
      }, ANSWER_SECONDS * 1000);
      stream.on('response', (headers) => (status = headers[':status'] ?? 0));
      stream.on('data', (chunk: Buffer) => (body = (body + chunk.toString()).slice(0, 1000)));
      stream
        .on('error', () => undefined)
        .on('close', finish)
        .end(payload);
    });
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

/** Apps with the same key share a client. The key itself tells them apart, since anyone can type another's ids. */
export class ApnsClients {
  private readonly clients = new LRUCache<string, ApnsClient>({
    max: 1000,
    dispose: (client) => client.close(),
  });

  constructor(private readonly url: string | undefined) {}

  of(credentials: Credentials): ApnsClient {
    const name = createHash('sha256').update(JSON.stringify(credentials)).digest('base64');
    const client = this.clients.get(name) ?? new ApnsClient(credentials, this.url);
    this.clients.set(name, client);
    return client;
  }

  close(): void {
    this.clients.clear();
  }
}
