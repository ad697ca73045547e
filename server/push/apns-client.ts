import { createHash, createPrivateKey } from 'node:crypto';
import { sensitiveHeaders } from 'node:http2';
import { SignJWT } from 'jose';
import { LRUCache } from 'lru-cache';
import { HOUR, MINUTE } from '@/server/platform/time/days';
import { ApnsConnection } from './apns-connection';
import type { Answer } from './reactions';
import type { Environment } from './tokens';

const HOSTS = { production: 'https://api.push.apple.com', sandbox: 'https://api.sandbox.push.apple.com' };
/** Apple wants a new one after more than 20 minutes and fewer than 60. */
const TOKEN_LIFE = 50 * MINUTE;
const MIN_TOKEN_LIFE = 20 * MINUTE;
export const ANSWER_SECONDS = 10;
/** The longest that an activity is active. Left to itself, APNs keeps a push for an offline device for up to 30 days. */
const PUSH_LIFE = 8 * HOUR;
/** Each value is used once, so Apple asks that they stay out of its small table of headers. */
const UNINDEXED = ['apns-id', 'apns-collapse-id', 'apns-expiration'];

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
  private readonly connections = new Map<Environment, ApnsConnection>();
  private bearer: { jwt: Promise<string>; issuedAt: number } | undefined;
  private renewedEarlyAt = -Infinity;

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
    // Of the many that fail together, only the first makes a new token. If that is expired too, the clock is wrong.
    if (this.bearer === bearer) {
      if (this.now() - this.renewedEarlyAt < MIN_TOKEN_LIFE) return answer;
      this.renewedEarlyAt = this.now();
      this.bearer = undefined;
    }
    return this.request(notification, await this.currentBearer().jwt);
  }

  close(): void {
    for (const connection of this.connections.values()) connection.close();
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

  private connectionTo(environment: Environment): ApnsConnection {
    const last = this.connections.get(environment);
    if (last?.isOpen) return last;
    last?.close();
    const connection = new ApnsConnection(this.url ?? HOSTS[environment], ANSWER_SECONDS * 1000);
    this.connections.set(environment, connection);
    return connection;
  }

  private request(
    { id, bundleId, token, environment, priority, payload }: Notification,
    jwt: string,
  ): Promise<Answer> {
    const headers = {
      ':method': 'POST',
      ':path': `/3/device/${token}`,
      authorization: `bearer ${jwt}`,
      'apns-id': id,
      // Merges a resend with a first try that did arrive.
      'apns-collapse-id': id,
      'apns-expiration': Math.floor((this.now() + PUSH_LIFE) / 1000),
      'apns-push-type': 'liveactivity',
      'apns-topic': `${bundleId}.push-type.liveactivity`,
      'apns-priority': priority,
      [sensitiveHeaders]: UNINDEXED,
    };
    return this.connectionTo(environment).request(headers, payload);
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
