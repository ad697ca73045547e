import { afterEach, beforeEach, vi } from 'vitest';
import { createTessera, markUrl, memoryStorage } from '../src';

export const STOCK_URL = markUrl('myapp://stock/AAPL', { kind: 'Stocks' });

export const pass = (ms: number) => vi.advanceTimersByTimeAsync(ms);

export const refusal = (status: number, field?: string, headers?: HeadersInit) =>
  Response.json({ error: { code: 'refused', message: 'Refused.', field } }, { status, headers });

/**
 * Fake time, and a stand-in for the server that fails on demand: `answer` may give a response
 * to an upload, and otherwise its events are stored.
 */
export function useFakeServer() {
  const server = {
    uploads: [],
    stored: [],
    answer: undefined,
    types: () => server.stored.map(({ type }) => type),
  };
  async function serve(_url, { body, signal }) {
    if (!body) return Response.json({ links: [] });
    const upload = JSON.parse(body);
    server.uploads.push(upload);
    const answer = await server.answer?.(upload, signal);
    if (answer) return answer;
    server.stored.push(...upload.events.map((event) => ({ ...event, device: upload.device })));
    return Response.json({ accepted: upload.events.length, duplicates: 0, rejected: [] });
  }
  beforeEach(() => {
    Object.assign(server, { uploads: [], stored: [], answer: undefined });
    vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout'] });
    vi.stubGlobal('fetch', serve);
  });
  afterEach(() => {
    vi.useRealTimers();
    vi.unstubAllGlobals();
  });
  return server;
}

/** One run of an app, with stand-ins for React Native's `Linking` and `AppState`. */
export function launch({
  initialUrl = null,
  state = 'background',
  tessera = createTessera(),
  ...given
} = {}) {
  const listeners = { url: [], change: [] };
  const addEventListener = (type, listener) => listeners[type].push(listener);
  const problems = [];
  const options = {
    url: 'http://127.0.0.1:1',
    sdkKey: 'key',
    storage: memoryStorage(),
    device: { platform: 'ios' },
    Linking: { getInitialURL: async () => app.initialUrl, addEventListener },
    AppState: { currentState: state, addEventListener },
    onProblem: (message) => problems.push(message),
    ...given,
  };
  const app = {
    tessera,
    options,
    problems,
    initialUrl,
    openUrl: (url) => listeners.url.forEach((listener) => listener({ url })),
    become: (...states) => states.forEach((next) => listeners.change.forEach((listener) => listener(next))),
    /** Ends the process, and starts another on the same storage. */
    async restart(changes = {}) {
      await tessera.deviceId();
      const now = Date.now();
      // This rewinds the clock too.
      vi.clearAllTimers().setSystemTime(now);
      return launch({ ...given, storage: options.storage, ...changes });
    },
  };
  tessera.configure(options);
  return app;
}

/** Stands in for `ExtensionStorage`. */
export function appGroup(entries = {}) {
  const items = new Map(Object.entries(entries));
  return {
    get: (key) => items.get(key) ?? null,
    set: (key, value) => (value === undefined ? items.delete(key) : items.set(key, value)),
  };
}
