import { expect, test, vi } from 'vitest';
import { launch, pass, refusal, useFakeServer } from './phone';

const server = useFakeServer();
const HOUR = 3_600_000;

const numbers = (length, from = 0) => Array.from({ length }, (_, index) => from + index);
const recordGoals = ({ tessera }, count) => numbers(count).forEach((value) => tessera.goal('goal', value));
const storedValues = () => server.stored.map(({ value }) => value);

test('events go by themselves, in order and in batches of 100', async () => {
  recordGoals(launch({ state: 'unknown' }), 250);
  await pass(1000);
  await vi.waitFor(() => expect(storedValues()).toEqual(numbers(250)));
  expect(server.uploads.map(({ events }) => events.length)).toEqual([100, 100, 50]);
});

test('flushes at once send each event once', async () => {
  const app = launch();
  recordGoals(app, 3);
  expect(await Promise.all([app.tessera.flush(), app.tessera.flush()])).toEqual([true, true]);
  expect(storedValues()).toEqual([0, 1, 2]);
});

const hang = (_, signal) => new Promise((_, reject) => signal.addEventListener('abort', reject));

test.each([
  ['is down', () => Promise.reject(new TypeError('Network request failed'))],
  ['hangs', hang],
  ['answers 401', () => refusal(401)],
  ['answers 403', () => refusal(403)],
  ['answers 429', () => refusal(429)],
  ['answers 500', () => refusal(500)],
  ['refuses the device', () => refusal(422, 'device.appVersion')],
  ['refuses the clock', () => refusal(422, 'sentAt')],
  ['is a proxy that answers 400', () => new Response('Bad Request', { status: 400 })],
  ['is a captive portal', () => new Response('<html>Sign in</html>')],
  ['accounts for too few', () => Response.json({ accepted: 2, duplicates: 0, rejected: [] })],
])('a server that %s for a week costs nothing, and is asked about hourly', async (_, answer) => {
  server.answer = answer;
  const app = launch();
  recordGoals(app, 3);
  await pass(7 * 24 * HOUR);
  expect(server.uploads.length).toBeGreaterThan(7 * 24);
  expect(server.uploads.length).toBeLessThan(7 * 24 * 2);

  server.answer = undefined;
  await pass(2 * HOUR);
  expect(storedValues()).toEqual([0, 1, 2]);
});

test('Retry-After holds against flushes and restarts', async () => {
  server.answer = () => refusal(429, undefined, { 'retry-after': '600' });
  const app = launch();
  recordGoals(app, 1);
  expect(await app.tessera.flush()).toBe(false);
  server.answer = undefined;
  const { tessera } = await app.restart();
  await pass(599_000);
  expect([await tessera.flush(), server.uploads.length]).toEqual([false, 1]);
  await pass(2000);
  expect(storedValues()).toEqual([0]);
});

test('setting the clock back does not lengthen the wait', async () => {
  server.answer = () => refusal(500);
  const app = launch();
  recordGoals(app, 1);
  await app.tessera.flush();
  server.answer = undefined;
  vi.setSystemTime(Date.now() - 365 * 24 * HOUR);
  expect(await app.tessera.flush()).toBe(true);
});

test.each([400, 413, 422])('a %i costs only the event at fault', async (status) => {
  server.answer = ({ events }) => events.some(({ value }) => value === 37) && refusal(status);
  const app = launch();
  recordGoals(app, 100);
  await pass(10_000);
  expect(storedValues()).toEqual(numbers(100).filter((value) => value !== 37));
  expect(server.uploads.length).toBeLessThan(15);
  expect(app.problems).toEqual(['Refused.']);
});

test("a proxy's 413 shrinks batches, and drops nothing", async () => {
  let limit = 0;
  server.answer = ({ events }) => events.length > limit && new Response('Too large', { status: 413 });
  const app = launch();
  recordGoals(app, 100);
  expect(await app.tessera.flush()).toBe(false);
  limit = 30;
  await pass(10_000);
  expect(storedValues()).toEqual(numbers(100));
});

test('a full queue gives up refreshes first, and then its oldest events', async () => {
  const app = launch();
  recordGoals(app, 995);
  numbers(10).forEach((widgetId) => app.tessera.refresh({ kind: 'Stocks', widgetId }));
  numbers(7, 995).forEach((value) => app.tessera.goal('goal', value));
  await app.tessera.flush();
  expect(storedValues()).toEqual(numbers(1000, 2));
});

test('an event keeps the app version it was recorded with', async () => {
  server.answer = () => refusal(503);
  const old = launch({ device: { platform: 'ios', appVersion: '1' } });
  recordGoals(old, 2);
  await old.tessera.flush();
  server.answer = undefined;
  recordGoals(await old.restart({ device: { platform: 'ios', appVersion: '2' } }), 1);
  await pass(10_000);
  expect(server.stored.map(({ device }) => device.appVersion)).toEqual(['1', '1', '2']);
});
