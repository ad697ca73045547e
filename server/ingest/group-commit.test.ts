import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { GroupCommit } from '@/server/platform/group-commit';
import { DELIVERY_GROUPING } from './delivery';

const delivery = (appId: number, events = 1, shard = null) => ({
  ...{ appId, shard, deviceId: 'phone', debug: false, isLate: false, pushTokens: [] },
  events: Array.from({ length: events }, () => ({ line: ' '.repeat(250) })),
});

/** `groups` has the apps of each commit that was tried. */
function commitsThat(act = async () => undefined) {
  const groups: number[][] = [];
  const commits = new GroupCommit(DELIVERY_GROUPING, async (deliveries, { lockSeconds }) => {
    const appIds = deliveries.map(({ appId }) => appId);
    groups.push(appIds);
    await act(appIds, lockSeconds);
    return deliveries.map(({ events }) => events.length);
  });
  return { commits, groups };
}

const failure = (code: string) => Object.assign(new Error(code), { code });

test('apps share a commit, unless they are on different shards', async () => {
  const { commits, groups } = commitsThat();
  const sent = [delivery(1, 1, 7), delivery(2, 2, 8), delivery(3, 3, 7)];
  expect(await Promise.all(sent.map((each) => commits.submit(each)))).toEqual([1, 2, 3]);
  expect(groups).toEqual([[1, 3], [2]]);
});

test('a request that comes behind a flood is in the first commit', async () => {
  const { commits, groups } = commitsThat();
  const flood = Array.from({ length: 40 }, () => commits.submit(delivery(1, 1000)));
  await Promise.all([...flood, commits.submit(delivery(2))]);
  expect(groups.length).toBeGreaterThan(2);
  expect(groups[0]).toContain(2);
});

test("one app's failure costs no other its events", async () => {
  const { commits } = commitsThat(async (appIds) => {
    if (appIds.includes(2)) throw failure('22003');
  });
  const outcomes = await Promise.allSettled([1, 2, 3].map((appId) => commits.submit(delivery(appId))));
  expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
});

test('an app that waits for a lock holds up no other, and goes on once it is free', async () => {
  let unlock;
  const lock = new Promise((resolve) => (unlock = resolve));
  let isLocked = true;
  const { commits } = commitsThat(async (appIds, lockSeconds) => {
    if (!isLocked || !appIds.includes(1)) return;
    if (lockSeconds) throw failure('55P03');
    await lock;
  });
  const held = [];
  for (let round = 0; round < 5; round++) {
    held.push(commits.submit(delivery(1)));
    expect(await commits.submit(delivery(2))).toBe(1);
  }
  isLocked = false;
  unlock();
  expect(await Promise.all(held)).toEqual([1, 1, 1, 1, 1]);
});

test('when the database is away, what waits behind fails with it, and its room is free again', async () => {
  let isAway = true;
  const { commits, groups } = commitsThat(async () => {
    await setImmediate();
    if (isAway) throw failure('ECONNREFUSED');
  });
  const fill = () => Promise.allSettled(Array.from({ length: 60 }, () => commits.submit(delivery(1, 1000))));
  expect(new Set((await fill()).map(({ status }) => status))).toEqual(new Set(['rejected']));
  expect(groups.length).toBeLessThanOrEqual(2);
  isAway = false;
  expect(new Set((await fill()).map(({ status }) => status))).toEqual(new Set(['fulfilled']));
});
