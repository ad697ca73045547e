import { TRPCClientError } from '@trpc/client';
import { expect, onTestFinished, test, vi } from 'vitest';
import { after, answerIn, stateOf } from './query-state';

const idle = {
  data: 'own',
  error: null,
  isFetching: false,
  isFetchedAfterMount: true,
  isPlaceholderData: false,
  failureCount: 0,
};
const changing = { ...idle, data: 'last', isFetching: true, isPlaceholderData: true };
const refusal = (httpStatus: number, field?: string) =>
  TRPCClientError.from({ error: { code: -1, message: 'No.', data: { httpStatus, field } } });

test("another question's answer is shown only while the new one is really on its way", () => {
  expect(stateOf(changing)).toEqual({ status: 'stale', data: 'last', isOwn: false });
  expect(answerIn(stateOf(changing))).toBeUndefined();
  expect(stateOf({ ...changing, isFetching: false })).toEqual({ status: 'loading' });
  expect(stateOf({ ...changing, failureCount: 1 })).toEqual({ status: 'loading' });
});

test("an earlier visit's answer is marked while it is refreshed, and an open page's is not", () => {
  const revisited = stateOf({ ...idle, isFetching: true, isFetchedAfterMount: false });
  expect([revisited.status, answerIn(revisited)]).toEqual(['stale', 'own']);
  expect(stateOf({ ...idle, isFetching: true })).toEqual({ status: 'ready', data: 'own' });
});

test('nothing cached is shown for a question that is impossible, failed or was asked offline', () => {
  vi.stubGlobal('navigator', { onLine: false });
  onTestFinished(() => void vi.unstubAllGlobals());
  const conflict = { message: 'Not by family.', field: 'family' };
  expect(stateOf(idle, conflict)).toEqual({ status: 'impossible', ...conflict });
  for (const [error, status] of [
    [TRPCClientError.from(new TypeError('Failed to fetch')), 'offline'],
    [refusal(503), 'failed'],
    [refusal(422, 'family'), 'impossible'],
  ] as const) {
    const state = stateOf({ ...idle, error });
    expect([state.status, 'data' in state]).toEqual([status, false]);
  }
});

test('trying again is offered only where it can help', () => {
  const helps = (status: number) => stateOf({ ...idle, error: refusal(status) }).canRetry ?? false;
  expect([400, 403, 404, 422, 429, 500, 503].filter(helps)).toEqual([429, 500, 503]);
});

test('a question that depends on another is no fresher than that', () => {
  const [ready, failed] = [stateOf(idle), stateOf({ ...idle, error: refusal(500) })];
  expect(after(failed, ready)).toBe(failed);
  expect(after(ready, failed)).toBe(failed);
  expect(after(stateOf(changing), ready)).toEqual({ status: 'stale', data: 'own', isOwn: false });
});
