import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { DAY, formatDay, HOUR } from '@/server/platform/time/days';
import { newApp } from '@/test/support';
import { memoryStorage } from '../src';
import { appGroup, launch, pass, refusal, useFakeServer } from './phone';

const refresh = ({ tessera }, times = 1) => {
  for (let left = times; left > 0; left--) tessera.refresh({ kind: 'Stocks' });
};

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

test('two widgets at 60 reloads each cost a few requests and events a day, and count exactly', async () => {
  const server = await newApp();
  const today = Math.floor(Date.now() / DAY);
  const midnight = new Date(2027, 0, 11).getTime();
  const requests = vi.spyOn(globalThis, 'fetch');
  vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout'] });
  let app = launch({ url: server.url, sdkKey: server.sdkKey });

  for (let day = 0; day < 4; day++) {
    requests.mockClear();
    for (let reload = 0; reload < 120; reload++) {
      vi.setSystemTime(midnight + day * DAY + (reload * DAY) / 120);
      // As in the guide's task handler, and each time in a new process.
      app = await app.restart();
      app.tessera.refresh({ kind: reload < 5 || (reload % 2 && reload < 115) ? 'Stocks' : 'Weather' });
      expect(await app.tessera.flush()).toBe(true);
    }
    expect(requests.mock.calls.length).toBeLessThanOrEqual(3);
    expect(requests.mock.calls.flatMap(([, { body }]) => JSON.parse(body).events).length).toBeLessThanOrEqual(
      6,
    );
  }
  vi.setSystemTime(midnight + 4 * DAY);
  await app.tessera.flush();

  vi.useRealTimers();
  const range = { from: formatDay(today - 2), to: formatDay(today + 1) };
  expect((await server.report({ ...range, metrics: 'refreshes', by: 'kind' })).rows).toEqual([
    { kind: 'Stocks', refreshes: 240 },
    { kind: 'Weather', refreshes: 240 },
  ]);
  expect(await server.exportEvents(range)).toHaveLength(4 * 5);
});

describe('a tally', () => {
  const server = useFakeServer();
  beforeEach(() => void vi.setSystemTime(new Date(2027, 0, 11, 8)));

  /** The counts that the server has after an upload that happens anyway. A first refresh shows as 0. */
  async function counts({ tessera }) {
    tessera.goal('upload');
    await tessera.flush();
    return server.stored.filter(({ type }) => type === 'refresh').map(({ count = 0 }) => count);
  }

  test('waits for an upload, and is dated at its last refresh', async () => {
    const app = launch();
    for (const config of [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
      { a: '1', b: 2, c: null },
    ]) {
      app.tessera.refresh({ kind: 'Stocks', config });
      await pass(HOUR);
    }
    app.become('background');
    expect([await app.tessera.flush(), server.uploads.length]).toEqual([true, 1]);
    expect([await counts(app), server.uploads.length]).toEqual([[0, 2], 2]);
    expect(server.stored[1].at).toBe(Date.now() - HOUR);
  });

  test("ends with the phone's own day, also when the clock is set", async () => {
    vi.stubEnv('TZ', 'Asia/Tokyo');
    const app = launch();
    for (const [time, times] of [
      ['11T23:59:59', 3],
      ['12T00:00:00', 4],
      ['09T12:00:00', 2],
    ]) {
      vi.setSystemTime(Date.parse(`2027-01-${time}+09:00`));
      refresh(app, times);
    }
    expect(await counts(app)).toEqual([0, 2, 0, 3, 0, 1]);
  });

  test('keeps its device labels', async () => {
    const old = launch({ state: 'inactive', device: { platform: 'ios', appVersion: '1' } });
    refresh(old, 3);
    const app = await old.restart({ device: { platform: 'ios', appVersion: '2' } });
    refresh(app, 4);
    expect(await counts(app)).toEqual([0, 2, 0, 3]);
    expect(server.stored.map(({ device }) => device.appVersion).join('')).toBe('11222');
  });

  test('holds at most 10,000', async () => {
    const app = launch();
    refresh(app, 10_003);
    expect(await counts(app)).toEqual([0, 10_000, 2]);
  });

  test('never changes once it was sent, and failures make no more of them', async () => {
    server.answer = () => refusal(503);
    let app = launch();
    refresh(app, 3);
    for (let hour = 0; hour < 5; hour++) {
      await pass(HOUR);
      refresh((app = await app.restart()));
    }
    server.answer = undefined;
    await pass(2 * HOUR);
    expect(server.stored.map(({ count = 0 }) => count)).toEqual([0, 2, 5]);
    const sent = server.uploads.flatMap(({ events }) => events.map(({ id, count }) => `${id} ${count}`));
    expect(new Set(sent).size).toBe(3);
  });

  test.each([0, 1, 2, 3, 4, 5])(
    'counts once if the storage takes only %d more writes before the process dies',
    async (writes) => {
      const storage = memoryStorage();
      const first = launch({ storage });
      refresh(first);
      await first.tessera.flush();
      refresh(first, 3);

      let left = writes;
      const setItem = (key, value) => {
        if (left-- <= 0) throw new Error('The disk is full.');
        storage.setItem(key, value);
      };
      const dying = await first.restart({ storage: { ...storage, setItem } });
      await counts(dying);
      const app = await dying.restart({ storage });
      refresh(app, 2);
      await counts(app);

      const refreshes = server.stored.filter(({ type }) => type === 'refresh');
      const distinct = new Map(refreshes.map(({ id, count = 1 }) => [`${id} ${count}`, count]));
      expect(distinct.size).toBe(new Set(refreshes.map(({ id }) => id)).size);
      expect([...distinct.values()].reduce((sum, count) => sum + count)).toBe(6);
    },
  );

  test('pushes no tap out of a full queue', async () => {
    const app = launch();
    refresh(app);
    for (let left = 1000; left > 0; left--) app.tessera.tap({ kind: 'Stocks' });
    refresh(app, 3);
    await app.tessera.flush();
    expect(server.types()).toEqual(Array(1000).fill('tap'));
  });

  test.each([
    ['a reset', ({ tessera }) => tessera.reset()],
    ['an opt-out', ({ tessera }) => tessera.setOptOut(true).then(() => tessera.setOptOut(false))],
    ["the Swift SDK's reset", ({ options }) => options.appGroup.set('tessera.deviceId', 'from-swift')],
  ])('is discarded by %s, after which a refresh is a first again', async (_, discard) => {
    const app = launch({ appGroup: appGroup() });
    refresh(app);
    await app.tessera.flush();
    refresh(app, 3);
    await app.tessera.deviceId();
    await discard(app);
    refresh(app);
    expect(await counts(app)).toEqual([0, 0]);
  });

  test('leaves alone the refreshes that release 0.1.0 queued', async () => {
    const storage = memoryStorage();
    const event = { id: 'old', type: 'refresh', at: Date.now(), kind: 'Stocks' };
    storage.setItem('tessera:queue', JSON.stringify([{ device: { platform: 'ios', debug: false }, event }]));
    const app = launch({ storage });
    refresh(app, 3);
    expect(await counts(app)).toEqual([0, 0, 2]);
  });
});
