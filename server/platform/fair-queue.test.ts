import { setImmediate } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FairQueue, type FairQueueLimits } from './fair-queue';

function queueWith(limits: Partial<FairQueueLimits> = {}) {
  const queue = new FairQueue({
    running: 3,
    shared: 2,
    runningEach: 2,
    waitingEach: 3,
    waitSeconds: 30,
    whenOverLimit: 'Fewer, please.',
    ...limits,
  });
  const running = new Map<string, () => void>();
  return {
    queue,
    /** The first letter of a name is its owner. */
    ask: (...names: string[]) =>
      names.map((name) =>
        queue.enter(name[0]).then(
          (leave) => void running.set(name, leave),
          ({ status, message }) => `${status} ${message}`,
        ),
      ),
    finish(name: string) {
      running.get(name)();
      running.delete(name);
    },
    running: () => setImmediate().then(() => [...running.keys()].sort()),
  };
}

test('the last place is kept for an owner that has none, also when two others always want more', async () => {
  const { ask, finish, running } = queueWith();
  ask('a1', 'a2', 'a3', 'a4', 'b1', 'b2');
  expect(await running()).toEqual(['a1', 'a2', 'b1']);
  finish('a1');
  expect(await running()).toEqual(['a2', 'b1']);
  ask('c1');
  expect(await running()).toEqual(['a2', 'b1', 'c1']);
});

test('owners that wait for the same place take it in turn', async () => {
  const { ask, finish, running } = queueWith({ running: 1 });
  ask('a1', 'a2', 'a3', 'b1', 'b2', 'c1');
  for (const name of ['a1', 'b1', 'c1', 'a2', 'b2', 'a3']) {
    expect(await running()).toEqual([name]);
    finish(name);
  }
});

test('past its limit an owner gets a 429 at once', async () => {
  const { ask } = queueWith();
  expect(await ask('a1', 'a2', 'a3', 'a4', 'a5', 'a6').at(-1)).toBe('429 Fewer, please.');
});

test("a wait that runs out is a 429 behind one's own work, and a 503 behind another's", async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const [, own, other] = queueWith({ running: 1 }).ask('a1', 'a2', 'b1');
  vi.advanceTimersByTime(30_000);
  expect([await own, await other]).toEqual([expect.stringMatching(/^429/), expect.stringMatching(/^503/)]);
});

test('work that fails gives its place up', async () => {
  const { queue } = queueWith({ running: 1 });
  await expect(queue.run('a', () => Promise.reject(new Error('Failed')))).rejects.toThrow('Failed');
  expect(await queue.run('a', async () => 'ran')).toBe('ran');
});
