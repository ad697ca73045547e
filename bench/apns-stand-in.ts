// An HTTP/2 server on loopback that holds a client to the rules that Apple documents for Live Activity pushes.
import { createPublicKey, generateKeyPairSync, verify } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Http2Session, type IncomingHttpHeaders } from 'node:http2';
import type { AddressInfo } from 'node:net';
import { MINUTE } from '@/server/platform/time/days';

export interface Received {
  token: string;
  headers: IncomingHttpHeaders;
  aps: Record<string, unknown>;
}

export type Reply = [status: number, reason?: string, timestamp?: number];

export class ApnsStandIn {
  readonly credentials = {
    teamId: 'TEAM123456',
    keyId: 'KEY1234567',
    bundleId: 'com.example.app',
    key: generateKeyPairSync('ec', { namedCurve: 'P-256' })
      .privateKey.export({ format: 'pem', type: 'pkcs8' })
      .toString(),
  };
  url = '';
  /** When each valid provider token was issued. */
  readonly providerTokens = new Map<string, number>();
  readonly sessions: Http2Session[] = [];
  /** Decides on a request that keeps the rules. */
  answer: (push: Received) => Reply | Promise<Reply> = () => [200];

  private readonly server = createServer({ settings: { maxConcurrentStreams: 1 } });

  constructor(private readonly now: () => number = Date.now) {
    this.server.on('session', (session) => {
      this.sessions.push(session.on('error', () => undefined));
      let trusted = false;
      session.on('stream', (stream, headers) => {
        const chunks: Buffer[] = [];
        stream.on('error', () => undefined).on('data', (chunk: Buffer) => chunks.push(chunk));
        stream.on('end', () => {
          const refusal = this.checkBearer(headers.authorization ?? '');
          if (!refusal && !trusted && !session.destroyed) session.settings({ maxConcurrentStreams: 1000 });
          trusted ||= !refusal;
          void Promise.resolve(refusal ?? this.judge(headers, Buffer.concat(chunks))).then(
            ([status, reason, timestamp]) => {
              if (stream.destroyed) return;
              stream.respond({ ':status': status });
              stream.end(reason && JSON.stringify({ reason, timestamp }));
            },
          );
        });
      });
    });
  }

  async listen(): Promise<this> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    return this;
  }

  close(): void {
    this.server.close();
    for (const session of this.sessions) session.destroy();
  }

  private checkBearer(authorization: string): Reply | undefined {
    if (!authorization.startsWith('bearer ')) return [403, 'MissingProviderToken'];
    let issuedAt = this.providerTokens.get(authorization);
    if (issuedAt === undefined) {
      const [header = '', claims = '', signature = ''] = authorization.slice('bearer '.length).split('.');
      const { alg, kid, iss, iat } = Object.assign(
        {},
        ...[header, claims].map((part) => JSON.parse(Buffer.from(part, 'base64url').toString()) as object),
      ) as Record<string, unknown>;
      const key = { key: createPublicKey(this.credentials.key), dsaEncoding: 'ieee-p1363' } as const;
      const signed = verify(
        'sha256',
        Buffer.from(`${header}.${claims}`),
        key,
        Buffer.from(signature, 'base64url'),
      );
      issuedAt = 1000 * Number(iat);
      if (
        !signed ||
        alg !== 'ES256' ||
        kid !== this.credentials.keyId ||
        iss !== this.credentials.teamId ||
        !(issuedAt <= this.now())
      )
        return [403, 'InvalidProviderToken'];
      if (issuedAt - Math.max(...this.providerTokens.values()) < 20 * MINUTE)
        return [429, 'TooManyProviderTokenUpdates'];
      this.providerTokens.set(authorization, issuedAt);
    }
    return this.now() - issuedAt > 60 * MINUTE ? [403, 'ExpiredProviderToken'] : undefined;
  }

  private judge(headers: IncomingHttpHeaders, body: Buffer): Reply | Promise<Reply> {
    const token = /^\/3\/device\/(.*)$/.exec(headers[':path'] ?? '')?.[1];
    if (headers[':method'] !== 'POST') return [405, 'MethodNotAllowed'];
    if (token === undefined) return [404, 'BadPath'];
    if (!/^([\da-f]{2})+$/.test(token)) return [400, 'BadDeviceToken'];
    if (headers['apns-push-type'] !== 'liveactivity') return [400, 'InvalidPushType'];
    if (headers['apns-topic'] !== `${this.credentials.bundleId}.push-type.liveactivity`)
      return [400, 'DeviceTokenNotForTopic'];
    if (!/^(5|10)$/.test(String(headers['apns-priority'] ?? 10))) return [400, 'BadPriority'];
    if (!/^[\da-f-]{36}$/.test(String(headers['apns-id']))) return [400, 'BadMessageId'];
    if (body.length === 0) return [400, 'PayloadEmpty'];
    if (body.length > 4096) return [413, 'PayloadTooLarge'];
    return this.answer({ token, headers, aps: (JSON.parse(body.toString()) as Pick<Received, 'aps'>).aps });
  }
}
