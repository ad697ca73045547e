import { expect, onTestFinished, test, vi } from 'vitest';
import { RateLimit } from './rate-limit';

test('each key has its own minute, and is told how long to wait', () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const limit = new RateLimit(2, 'device');
  for (const key of ['a', 'a', 'b']) limit.count(key);

  vi.advanceTimersByTime(45_500);
  expect(() => limit.count('a')).toThrow(
    expect.objectContaining({ status: 429, details: { retryAfter: 15 } }),
  );
  expect(() => limit.count('b')).not.toThrow();
  vi.advanceTimersByTime(14_500);
  expect(() => limit.count('a')).not.toThrow();
});

test('a limit of 0 is none', () => {
  const limit = new RateLimit(0, 'address');
  expect(() => ['a', 'a', 'a'].forEach((key) => limit.count(key))).not.toThrow();
});
