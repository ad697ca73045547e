import type { IncomingMessage } from 'node:http';
import type { App } from '../../apps/app';
import type { Sender } from '../../ingest/senders';
import type { ApiKey } from '../../keys/api-keys';
import type { Scope } from '../../keys/scopes';
import type { Services } from '../../runtime/services';

export interface Call {
  services: Services;
  request: IncomingMessage;
  params: Record<string, string | undefined>;
  query: URLSearchParams;
}

export interface Reply {
  status?: number;
  headers?: Record<string, string>;
  json?: unknown;
  /** Text, or text in pieces for a reply that is streamed. */
  body?: string | AsyncIterable<string>;
}

interface Signature {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** With `:name` for a parameter. */
  path: string;
  summary: string;
}

/** `access` says who may call a route, and so what its handler is given. */
export type Route = Signature &
  (
    | { access: 'public'; handle(call: Call): Promise<Reply> }
    | { access: 'sdk'; handle(call: Call, sender: Sender): Promise<Reply> }
    | { access: 'team'; handle(call: Call, key: ApiKey): Promise<Reply> }
    | { access: 'app'; scope?: Scope; handle(call: Call, app: App): Promise<Reply> }
  );
