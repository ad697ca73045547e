import { expect, test } from 'vitest';
import { appOnSameShard } from './cluster/placement';
import { post, serverFor, SOON, times, whileHeld } from './faults/load';
import { at, newApp, tap, withSql } from './support';
import { clusterUrl } from './support/cluster';

test('apps that send the same ids, devices and labels at once each keep their own', async () => {
  const apps = await Promise.all(times(6, () => newApp()));
  const events = times(6, (index) => tap(at(1), { kind: `Kind${index}` }));
  const sendAll = () =>
    Promise.all(
      apps.flatMap((app, number) =>
        events.slice(number).map((event, index) => app.send(`d${index % 2}`, [event])),
      ),
    );
  const receipts = (await Promise.all([sendAll(), sendAll()])).flat();
  expect(receipts.filter(({ accepted }) => accepted === 1)).toHaveLength(receipts.length / 2);

  for (const [number, app] of apps.entries()) {
    const own = events.slice(number).map(({ id, kind }, index) => `${id} ${kind} d${index % 2}`);
    const stored = (await app.exportEvents()).map(({ id, kind, deviceId }) => `${id} ${kind} ${deviceId}`);
    expect(stored.sort()).toEqual(own.sort());
    const { totals } = await app.report({ metrics: 'taps,tapDevices' });
    expect(totals).toEqual({ taps: own.length, tapDevices: Math.min(own.length, 2) });
  }
});

test("a lock on one app's rows holds up no other app's events", async () => {
  const server = await serverFor();
  const locked = await newApp({ server });
  // Only apps on one shard share a commit.
  const free = clusterUrl ? await appOnSameShard(server, locked) : await newApp({ server });
  await locked.send('first', [tap(at(1))]);
  const events = times(4, () => tap(at(1)));
  const { held } = await whileHeld(server.databaseUrl, locked, events, async () => {
    const held = [];
    for (const event of events) {
      held.push(post(locked, [event]));
      expect((await post(free, [tap(at(1))])).status).toBe(200);
    }
    return { held };
  });
  expect((await Promise.all(held)).map(({ body }) => body.accepted)).toEqual([1, 1, 1, 1]);
});

test('an app is flushed when any server is asked about it, and otherwise once its events have waited', async () => {
  const front = await serverFor({ TESSERA_ROLES: 'ingest' });
  await serverFor({ DATABASE_URL: front.databaseUrl, TESSERA_ROLES: 'worker' });
  const onDatabase = (work) => withSql(front.databaseUrl, work);
  const isQueued = async ({ appId }) =>
    (await onDatabase((sql) => sql`select from event_queue where app_id = ${appId}`)).length > 0;
  const setAge = ({ appId }, seconds: number) =>
    onDatabase(
      (sql) =>
        sql`update event_queue set created_at = ${new Date(Date.now() - seconds * 1000).toISOString()} where app_id = ${appId}`,
    );

  const [asked, ignored] = await Promise.all(times(2, () => newApp({ server: front })));
  for (const app of [asked, ignored]) {
    await app.send('phone', [tap(at(1))]);
    // However slow this machine is, they do not fall due by themselves.
    await setAge(app, -600);
  }
  expect((await asked.report({ metrics: 'taps' })).totals.taps).toBe(1);
  expect(await isQueued(ignored)).toBe(true);

  await setAge(ignored, 24);
  await expect.poll(() => isQueued(ignored), SOON).toBe(false);
});
