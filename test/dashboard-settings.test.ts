// What the settings pages and the event log ask of the server.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ApnsStandIn } from '../bench/apns-stand-in';
import { at, newApp, tap } from './support';
import { type Dashboard, openDashboard } from './support/dashboard';

let dashboard: Dashboard;
beforeAll(async () => void (dashboard = await openDashboard()));
afterAll(() => dashboard.close());

async function ownedApp() {
  const app = await newApp();
  const { call, headers } = await dashboard.person({ teamId: app.teamId });
  const ask = (path: string, input: object = {}) => call(path, { appId: app.appId, ...input });
  const exportDevice = (deviceId: string, signal?: AbortSignal) =>
    fetch(`${dashboard.url}/api/trpc/owners.export?batch=1`, {
      method: 'POST',
      headers: { ...headers, 'content-type': 'application/json', 'trpc-accept': 'application/jsonl' },
      body: JSON.stringify({
        0: { appId: app.appId, owner: { type: 'device', id: deviceId }, format: 'csv' },
      }),
      signal,
    });
  return { app, ask, call, exportDevice };
}

test("a device's export is refused past the team's limit on exports", async () => {
  const { app, exportDevice } = await ownedApp();
  await app.send('phone', [tap(at(1))]);
  const { exports } = dashboard.services.turns;
  const runningAndWaiting = Array.from({ length: 3 + 20 }, () => exports.enter(app.teamId));
  expect(await (await exportDevice('phone')).text()).toContain('A team runs 3 exports at a time');
  for (const entering of runningAndWaiting) (await entering)();
  expect(await (await exportDevice('phone')).text()).toContain(',phone,Stocks,');
});

test("a device's export gives its turn up when it fails, or its reader leaves", async () => {
  const { app, exportDevice } = await ownedApp();
  await app.send('phone', [tap(at(1))]);
  const { exports } = dashboard.services.turns;
  const takeAll = () => Promise.all([1, 2, 3].map(() => exports.enter(app.teamId)));
  expect(await (await exportDevice('unknown')).text()).toContain('holds nothing');

  const taken = await takeAll();
  const leaving = new AbortController();
  const reader = (await exportDevice('phone', leaving.signal)).body.getReader();
  await reader.read();
  leaving.abort();
  // A whole exchange, by whose end the server has seen the reader go.
  await app.settle();
  for (const leave of taken) leave();
  for (const leave of await takeAll()) leave();
});

test('erasing a device is logged with its count, and without its id', async () => {
  const { app, ask, call } = await ownedApp();
  await app.send('secret-id', [tap(at(1))]);
  await app.send({ id: 'secret-id', debug: true }, [tap(at(1))]);
  expect((await ask('owners.erase', { owner: { type: 'device', id: ' secret-id ' } })).data).toEqual({
    events: 2,
  });
  expect((await ask('owners.contents', { owner: { type: 'device', id: 'secret-id' } })).data).toBeNull();
  const { entries } = (await call('teams.audit', { teamId: app.teamId, page: 0 })).data;
  expect(entries[0]).toMatchObject({
    action: "Erase a device's or a user's data",
    detail: expect.stringMatching(/events 2$/),
  });
  expect(JSON.stringify(entries)).not.toContain('secret-id');
});

test('a new APNs key keeps the ids that were not edited, and a first one needs them', async () => {
  const { ask } = await ownedApp();
  const { key, teamId, keyId, bundleId } = new ApnsStandIn().credentials;
  const save = (fields: object) => ask('keys.setApnsKey', { environment: 'both', key, ...fields });
  expect((await save({ keyId })).status).toBe(422);
  await save({ teamId, keyId, bundleId });
  await save({ keyId: 'NEWKEY1234' });
  expect((await ask('keys.apnsKeys')).data.both).toMatchObject({ teamId, keyId: 'NEWKEY1234', bundleId });
});

test('the event log lists new arrivals before those that release 0.2.0 noted', async () => {
  const { app, ask } = await ownedApp();
  const listed = async () => (await ask('live.recent')).data.events.map(({ id }) => id);
  const [noted, late] = [tap(at(1)), tap(at(5))];
  await app.send('phone', [noted]);
  await expect.poll(listed, { timeout: 10_000 }).toEqual([noted.id]);
  await dashboard.services.sql`
    update journals set list = 'real', entries = jsonb_build_array(${noted.id}::text)
    where app_id = ${app.appId} and list = 'realArrivals'`;
  await app.send('phone', [late]);
  await expect.poll(listed, { timeout: 10_000 }).toEqual([late.id, noted.id]);
});
