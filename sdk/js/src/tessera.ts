import { androidVersion } from './android-version';
import { attempt } from './attempt';
import { enqueue } from './enqueue';
import { hash, uuid } from './ids';
import { createEchoCheck, watchApp } from './lifecycle';
import { markUrl, readUrl, reportedUrl } from './links';
import { pauseLeft, upload } from './queue';
import { recordedEvent } from './recorded';
import { request } from './request';
import { listsOf, noteSnapshot } from './snapshot';
import { type Change, createStore, optOut, type Queued, type State } from './store';
import { noteRefresh, sendable } from './tallies';
import type { Device, Options, Tessera } from './types';

declare const __DEV__: boolean | undefined;

/** Events that come together share a request. */
const UPLOAD_DELAY_MS = 1000;
/** A widget keeps the URL that it is given, so an install's first link waits this long for the tokens. */
const FIRST_FETCH_MS = 3000;

/** An instance of its own, for tests and previews. An app uses `tessera`. */
export function createTessera(): Tessera {
  let options: Options | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let uploads = Promise.resolve(true);
  let lastLaunch: string | undefined;
  let firstFetch: Promise<unknown> | undefined;
  const store = createStore(() => options, report);
  const isEcho = createEchoCheck();

  function device(): Device {
    const given = options?.device ?? { platform: '' };
    const osVersion = given.platform === 'android' ? androidVersion(given.osVersion) : given.osVersion;
    return { ...given, osVersion, debug: given.debug ?? (typeof __DEV__ !== 'undefined' && __DEV__) };
  }

  function report(problem: unknown): void {
    const message = String(problem);
    const onProblem = options?.onProblem;
    if (onProblem) attempt(() => onProblem(message));
    else if (device().debug) console.warn(`Tessera: ${message}`);
  }

  /** Queues an event, unless `admit` gives undefined. Whatever else it gives is saved with the event. */
  function record(type: string, fields?: object, admit: Change = () => ({})): void {
    try {
      // The copy proves that the event can be saved, and keeps it from the caller's later changes.
      const event = JSON.parse(
        JSON.stringify({ ...fields, id: uuid(), type, at: Date.now(), count: undefined }),
      ) as Queued['event'];
      void store((state) => {
        const noted = !state.optedOut && admit(state);
        if (!noted) return undefined;
        if (type !== 'pushToStart') attempt(() => options?.onEvent?.(recordedEvent(type, event as object)));
        const queued = { device: device(), event };
        return type === 'refresh'
          ? noteRefresh(state, queued)
          : { ...noted, queue: enqueue(state.queue, queued) };
      });
      flushIn(UPLOAD_DELAY_MS);
    } catch (error) {
      report(error);
    }
  }

  function flushIn(delay: number): void {
    timer ??= setTimeout(() => {
      timer = undefined;
      void self.flush();
    }, delay);
  }

  async function uploadAll(): Promise<boolean> {
    if (options) await upload(options, store, report);
    else report('Events wait, because configure has not been called. Import its file from the entry file.');
    const state = await store();
    if (!state) return false;
    if (sendable(state).length > 0) flushIn(pauseLeft(state));
    return state.queue.every(({ tally }) => tally);
  }

  /** Links fetched with another key may be another app's. */
  const fetchedIn = (state?: State): State['fetched'] =>
    state?.fetched && state.fetched.sdkKey === options?.sdkKey ? state.fetched : null;

  async function fetchLinks(): Promise<void> {
    const state = await store();
    if (!options || !state || state.optedOut || pauseLeft(state) > 0) return;
    const { sdkKey } = options;
    const etag = fetchedIn(state)?.etag;
    const ifChanged = etag ? { 'if-none-match': etag } : undefined;
    const { status, headers, body } = await request(options, 'sdk/links', ifChanged);
    const { links } = body;
    if (status === 200 && Array.isArray(links)) {
      const shipped = Object(body.shipped) as Record<string, unknown>;
      await store(() => ({ fetched: { sdkKey, etag: headers?.get('etag'), links, shipped } }));
      const before = [fetchedIn(state)?.links ?? [], fetchedIn(state)?.shipped ?? {}];
      if (JSON.stringify([links, shipped]) !== JSON.stringify(before))
        attempt(() => options?.onLinksChanged?.());
    }
  }

  async function awaitFirstFetch(): Promise<void> {
    let timeout: typeof timer;
    await Promise.race([
      fetchLinks(),
      new Promise((resolve) => (timeout = setTimeout(resolve, FIRST_FETCH_MS))),
    ]);
    clearTimeout(timeout);
  }

  const self: Tessera = {
    configure(given) {
      // Fast Refresh configures again, which must not listen twice.
      const isFirst = !options;
      options = given;
      if (isFirst) watchApp(given, self, report);
      void store();
      flushIn(UPLOAD_DELAY_MS);
    },

    async link(destination, labels) {
      if (!fetchedIn(await store()) && options && !options.links) await (firstFetch ??= awaitFirstFetch());
      const links = fetchedIn(await store())?.links ?? options?.links;
      return attempt(() => markUrl(destination, labels, links)) ?? destination;
    },

    handleUrl(url, hook = 'other') {
      const opened = readUrl(url);
      // Android gives the activity's URL again on each return to it.
      const isReplay = hook === 'launch' && device().platform === 'android' && url === lastLaunch;
      if (hook === 'launch') lastLaunch = url;
      if (opened.labels && !isEcho(url, hook) && !isReplay) record('tap', { url: reportedUrl(url) });
      return opened;
    },

    async open() {
      record('open');
      await Promise.all([self.checkWidgets(), fetchLinks()]);
      await self.flush();
    },

    async checkWidgets() {
      try {
        self.snapshot({ widgets: await options?.widgets?.() });
      } catch (error) {
        report(error);
      }
    },

    snapshot(installed) {
      try {
        const lists = listsOf(installed);
        if (lists.widgets || lists.controls) record('snapshot', lists, (state) => noteSnapshot(state, lists));
      } catch (error) {
        report(error);
      }
    },

    tap: (labels) => record('tap', labels),
    action: (name, labels) => record('action', { ...labels, name }),
    activity: (change) => record('activity', change),
    refresh: (labels) => record('refresh', labels),
    goal: (name, value) => record('goal', { name, value }),

    pushToStart(given) {
      // It is read later, by when the caller may have changed it.
      const token = { ...given };
      record('pushToStart', token, ({ deviceId, startTokens }) => {
        const next = hash(deviceId + token.pushToken + token.pushEnvironment);
        return startTokens[token.kind] === next
          ? undefined
          : { startTokens: { ...startTokens, [token.kind]: next } };
      });
    },

    async variant(experiment, arms) {
      const state = await store();
      const [id, shipped] = [await self.deviceId(), fetchedIn(state)?.shipped?.[experiment]];
      const own = arms[id ? hash(`${experiment}:${id}`) % arms.length : 0] as (typeof arms)[number];
      return arms.find((arm) => String(arm) === shipped) ?? own;
    },

    flush: () => (uploads = uploads.then(uploadAll)),
    deviceId: async () => (await store())?.deviceId,

    async setOptOut(optedOut) {
      await store(() => optOut(optedOut));
    },

    async reset() {
      await store(() => ({ deviceId: uuid(), queue: [] }));
    },
  };
  return self;
}

export const tessera = createTessera();
