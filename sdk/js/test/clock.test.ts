import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { DAY, MINUTE } from '@/server/platform/time/days';
import { newApp } from '@/test/support';
import { createTessera, memoryStorage } from '../src';

// Only this process has the wrong clock. The server is a real one.
let app;
beforeEach(async () => {
  app = await newApp();
  // Timers stand still, so that nothing is uploaded before a test says so.
  vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout'] });
});
afterEach(() => vi.useRealTimers());

/** Records a goal at each of the clock's errors, uploads from a new process at the last, and gives their ages. */
async function agesInDays(...errors: number[]) {
  const now = Date.now();
  const options = { url: app.url, sdkKey: app.sdkKey, storage: memoryStorage(), device: { platform: 'ios' } };
  for (const [index, error] of errors.entries()) {
    vi.setSystemTime(now + error);
    const tessera = createTessera();
    tessera.configure(options);
    if (index < errors.length - 1) tessera.goal('goal', index);
    else expect(await tessera.flush()).toBe(true);
    await tessera.deviceId();
  }
  vi.useRealTimers();
  const stored = (await app.exportEvents()).sort((a, b) => a.value - b.value);
  return stored.map(({ at }) => Math.round(Math.abs(now - Date.parse(at)) / DAY));
}

const AT_1970 = 10 * MINUTE - Date.now();

test.each([
  ['was ahead', [3 * DAY, 0, 0]],
  ['has been set back', [0, -3 * DAY, -3 * DAY]],
  ['was years behind', [-900 * DAY, 0, 0]],
  ['has been set years ahead', [0, 900 * DAY, 900 * DAY]],
  ['was at 1970', [AT_1970, 0, 0]],
  ['has restarted at 1970', [0, AT_1970, AT_1970]],
])('a clock that %s loses no event', async (_, errors) => {
  expect(await agesInDays(...errors)).toEqual([0, 0]);
});

test('a wait is not taken for a jump', async () => {
  expect(await agesInDays(-3 * DAY, 0, 0)).toEqual([3, 0]);
});

test('an event that is really too old is given up, whatever the clock', async () => {
  await app.update({ retentionDays: 7 });
  expect(await agesInDays(-20 * DAY, 0, 10 * MINUTE)).toEqual([0]);
});
