import { randomUUID } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { ApnsStandIn } from '@/bench/apns-stand-in';
import { ApnsClient } from './apns-client';
import { retryDelay } from './reactions';

async function setUp() {
  const minutes = { client: 0, apple: 0 };
  const clock = (whose: keyof typeof minutes) => () => Date.UTC(2026, 0, 1) + minutes[whose] * 60_000;
  const apns = await new ApnsStandIn(clock('apple')).listen();
  const client = new ApnsClient(apns.credentials, apns.url, clock('client'));
  onTestFinished(() => apns.close());
  const push = {
    bundleId: apns.credentials.bundleId,
    token: 'ab',
    environment: 'production',
    priority: 10,
    payload: '{"aps":{}}',
  } as const;
  const send = (count = 1) =>
    Promise.all(
      Array.from({ length: count }, async () => (await client.send({ ...push, id: randomUUID() })).status),
    );
  return { minutes, apns, send };
}

test('fifty sends at minutes 45, 56 and 106 share one connection, and the third round one new token', async () => {
  const { minutes, apns, send } = await setUp();
  for (const [minute, tokens] of [
    [45, 1],
    [56, 1],
    [106, 2],
  ]) {
    minutes.client = minutes.apple = minute;
    expect(new Set(await send(50))).toEqual(new Set([200]));
    expect([apns.providerTokens.size, apns.sessions.length]).toEqual([tokens, 1]);
  }
});

test('a token that APNs finds expired is renewed once for all who wait', async () => {
  const { minutes, apns, send } = await setUp();
  await send();
  Object.assign(minutes, { client: 30, apple: 61 });
  expect(new Set(await send(20))).toEqual(new Set([200]));
  expect(apns.providerTokens.size).toBe(2);
});

test('a connection that is told to go away, or is gone, is replaced', async () => {
  const { apns, send } = await setUp();
  apns.answer = () => [400, 'IdleTimeout'];
  expect(await send()).toEqual([400]);
  apns.answer = () => [200];
  expect([await send(), apns.sessions.length]).toEqual([[200], 2]);
  apns.close();
  expect(await send()).toEqual([0]);
});

test.each([
  [400, 'BadDeviceToken', undefined],
  [400, 'BadTopic', undefined],
  [403, 'Forbidden', undefined],
  [403, 'ExpiredProviderToken', undefined],
  [410, 'Unregistered', undefined],
  [413, 'PayloadTooLarge', undefined],
  [400, 'IdleTimeout', 0],
  [403, 'UnrelatedKeyIdInToken', 0],
  [429, 'TooManyRequests', 2000],
  [429, 'TooManyProviderTokenUpdates', 60_000],
  [503, 'Shutdown', 900_000],
])('after %i %s the next try is in %s ms, and not for ever', (status, reason, delay) => {
  expect([retryDelay({ status, reason }, 1), retryDelay({ status, reason }, 8)]).toEqual([delay, undefined]);
});
