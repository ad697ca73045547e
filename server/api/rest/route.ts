import type { IncomingMessage, ServerResponse } from 'node:http';
import type { z } from 'zod';
import type { ApiKey } from '@/server/accounts/keys/api-keys';
import type { Scope } from '@/server/accounts/keys/scopes';
import type { Services } from '@/server/boot/services';
import type { Sender } from '@/server/ingest/load-senders';
import type { App } from '@/server/model/app';
import type { RateLimitStatus } from '@/server/platform/rate-limit';
import type { CallServices } from '../commit-change';

export interface Call {
  services: Services;
  request: IncomingMessage;
  response: ServerResponse;
  params: Record<string, string | undefined>;
  query: URLSearchParams;
  rateLimits: RateLimitStatus;
}

/** A call with an API key, as the gate hands it on. */
export interface KeyedCall extends Omit<Call, 'services'> {
  services: CallServices;
  /** The JSON that was sent, if the route has a `body`. */
  body: unknown;
}

export interface Reply<Json = unknown> {
  status?: number;
  headers?: Record<string, string>;
  json?: Json;
  /** Text, or pieces for a reply that is streamed. */
  body?: string | AsyncIterable<string | Uint8Array>;
  /** What the audit log is to say beyond `json`, or false if the call changed nothing. */
  audit?: object | false;
}

/** What the OpenAPI document says of a route. The handler does its own parsing. */
interface Signature<Json> {
  /** The method's name in a generated client. */
  operationId: string;
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** With `:name` for a parameter. */
  path: string;
  summary: string;
  description?: string;
  query?: z.ZodObject;
  body?: z.ZodType;
  response?: z.ZodType<Json>;
  /** What each status of success means, unless there is only 200. */
  statuses?: Record<number, string>;
  /** Media types that it answers in besides JSON. */
  downloads?: string[];
  /** Headers that a success may carry, besides those of the rate limit. */
  headers?: ('Tessera-Cursor' | 'Retry-After')[];
  /** A change that is everyday traffic, and stays out of the audit log. */
  routine?: boolean;
}

/** `access` says who may call a route, and so what its handler is given. */
export type Route<Json = unknown> = Signature<Json> &
  (
    | { access: 'public'; handle(call: Call): Promise<Reply<NoInfer<Json>>> }
    | { access: 'sdk'; handle(call: Call, sender: Sender): Promise<Reply<NoInfer<Json>>> }
    | { access: 'team'; scope?: Scope; handle(call: KeyedCall, key: ApiKey): Promise<Reply<NoInfer<Json>>> }
    | { access: 'app'; scope?: Scope; handle(call: KeyedCall, app: App): Promise<Reply<NoInfer<Json>>> }
  );

/** Has the compiler check what the handler answers against `response`. */
export function route<Json = never>(described: Route<Json>): Route {
  return described;
}
