import { setTimeout as sleep } from 'node:timers/promises';

/** A list repeats its parameter, except `metrics` and `by`, which are joined by commas. */
export type Params = Record<string, string | number | boolean | string[] | undefined>;

export interface Credentials {
  teamId: string;
  appId: string;
  sdkKey: string;
  apiKey: string;
}

const SETTLE_MS = 30_000;

export function queryString(params: Params): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(params)) {
    if (value === undefined) continue;
    const values = name === 'metrics' || name === 'by' ? [String(value)] : [value].flat();
    for (const one of values) query.append(name, String(one));
  }
  return query.toString();
}

/** One HTTP exchange. `body` is the parsed JSON, if the answer is JSON. */
export async function request(url: string, method: string, key?: string, json?: unknown) {
  const response = await fetch(url, {
    method,
    headers: {
      ...(key && { authorization: `Bearer ${key}` }),
      ...(json !== undefined && { 'content-type': 'application/json' }),
    },
    body: json === undefined ? undefined : JSON.stringify(json),
  });
  const { status, headers } = response;
  const text = await response.text();
  const isJson = text !== '' && headers.get('content-type')?.startsWith('application/json');
  return { status, headers, text, body: isJson ? JSON.parse(text) : undefined };
}

function succeeded(answer: Awaited<ReturnType<typeof request>>) {
  if (answer.status >= 300) throw new Error(`The server answered ${answer.status}: ${answer.text}`);
  return answer;
}

/** One app, as its devices and its team reach it. Only `api` hands back refusals; the rest throw. */
export class AppClient implements Credentials {
  readonly teamId: string;
  readonly appId: string;
  readonly sdkKey: string;
  readonly apiKey: string;

  constructor(
    readonly url: string,
    credentials: Credentials,
  ) {
    this.teamId = credentials.teamId;
    this.appId = credentials.appId;
    this.sdkKey = credentials.sdkKey;
    this.apiKey = credentials.apiKey;
  }

  /** The same app through another server. */
  via(server: { url: string }) {
    return new AppClient(server.url, this);
  }

  /** `path` is below the app's own (`/links`, or `` for the app), unless it starts with `/api/`. */
  api(method: string, path: string, body?: unknown, key = this.apiKey) {
    const base = path.startsWith('/api/') ? '' : `/api/v1/apps/${this.appId}`;
    return request(this.url + base + path, method, key, body);
  }

  /** Gives `{accepted, duplicates, rejected}`. */
  async send(device: string | object, events: unknown[], extra: object = {}) {
    const body = { device: typeof device === 'string' ? { id: device } : device, events, ...extra };
    return succeeded(await this.api('POST', '/api/v1/events', body, this.sdkKey)).body;
  }

  /** As the team's backend, with the same answer. */
  async sendFromBackend(events: unknown[]) {
    return succeeded(await this.api('POST', '/events', { events })).body;
  }

  /** The answer of an insight, once it reflects everything sent. */
  async insight(name: string, params: Params) {
    await this.settle();
    return succeeded(await this.api('GET', `/insights/${name}?${queryString(params)}`)).body;
  }

  async issueLink(fields: object) {
    return succeeded(await this.api('POST', '/links', fields)).body;
  }

  async update(changes: object) {
    return succeeded(await this.api('PATCH', '', changes)).body;
  }

  /** The report, once it reflects everything sent. */
  async report(params: Params) {
    const deadline = Date.now() + SETTLE_MS;
    // Each try is a whole report, which takes processor time from the worker that it waits for.
    for (let pause = 40; ; pause = Math.min(2 * pause, 320)) {
      const { body } = succeeded(await this.api('GET', `/report?${queryString(params)}`));
      if (body.meta.pendingEvents === 0) return body;
      if (Date.now() > deadline) throw new Error(`${body.meta.pendingEvents} events are still pending.`);
      await sleep(pause);
    }
  }

  /** Waits until nothing is pending. */
  async settle() {
    await this.report({ metrics: 'taps' });
  }

  async exportEvents(params: Params = {}) {
    const { text } = succeeded(await this.api('GET', `/events?${queryString(params)}`));
    return text
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  }
}
