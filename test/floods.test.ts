import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { deliverAlerts } from '@/server/analytics/alerts/deliver-alerts';
import { checkFloods } from '@/server/analytics/alerts/floods/check-floods';
import { action, at, day, identify, newApp, open, runCli, snapshot, startServer, tap } from './support';
import { openDashboard } from './support/dashboard';
import { openMailbox } from './support/mailbox';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const unique = () => randomUUID();

// With no worker, so that each test says when the check runs.
let server, dashboard, mailbox;
beforeAll(async () => {
  [server, mailbox] = await Promise.all([startServer({ TESSERA_ROLES: 'ingest' }), openMailbox()]);
  dashboard = await openDashboard({ DATABASE_URL: server.databaseUrl, SMTP_URL: mailbox.url });
});
afterAll(() => Promise.all([server.stop(), dashboard.close(), mailbox.close()]));

async function send(app, device, events) {
  for (let start = 0; start < events.length; start += 1000)
    expect((await app.send(device, events.slice(start, start + 1000))).rejected).toEqual([]);
}

const alertsOf = async (app) => (await app.api('GET', '/insights/alerts')).body.alerts;

async function check(app) {
  await dashboard.services.storage.catchUp(Number(app.appId));
  await dashboard.services.sql`update flood_checks set due_at = now()`;
  await checkFloods(dashboard.services);
  return alertsOf(app);
}

/** What is stored by now is no longer recent. */
const passDays = () => dashboard.services.sql`update flood_checks set since = checked`;

const bad = { id: 'bad', appVersion: '1.1' };
const regions = (count, ago = 1) => times(count, () => tap(at(ago), { kind: 'A', region: unique() }));
const cityTap = (ago, city, more = {}) =>
  tap(at(ago), { kind: 'A', config: { city: `City ${city}` }, ...more });

test('a running worker names the label and the version by itself', async () => {
  const app = await newApp();
  await send(app, { id: 'good', appVersion: '1.0' }, [tap(at(1), { kind: 'A', region: 'header' })]);
  await send(app, bad, regions(1200));
  await expect
    .poll(() => alertsOf(app), { timeout: 25_000, interval: 250 })
    .toMatchObject([
      {
        type: 'label_flooded',
        message: expect.stringMatching(/^App version "1.1" .* values of the label "region"/),
        label: 'region',
        appVersion: '1.1',
        eventType: 'tap',
        from: day(1),
        to: day(1),
      },
    ]);
});

const entries = (make) => times(6, () => snapshot(at(60), make(times(200, unique))));
test.each([
  ['kind', 'tap', times(1100, () => tap(at(1), { kind: unique() }))],
  ['variant', 'tap', times(1100, () => tap(at(1), { kind: 'A', variant: unique() }))],
  ['name', 'action', times(1100, () => action(at(1), { name: unique() }))],
  [
    'config.__proto__',
    'tap',
    times(1100, () => tap(at(1), { kind: 'A', config: { ['__proto__']: unique() } })),
  ],
  ['config', 'tap', times(1100, () => tap(at(1), { kind: 'A', config: { [unique()]: 'on' } }))],
  [
    'config.city',
    'snapshot',
    entries((ids) => ({ widgets: ids.map((city) => ({ kind: 'A', config: { city } })) })),
  ],
  ['trait.seen', 'identify', times(1100, () => identify(at(1), { userId: 'u', traits: { seen: unique() } }))],
  ['trait', 'identify', times(1100, () => identify(at(1), { userId: 'u', traits: { [unique()]: 'on' } }))],
  ['kind', 'snapshot', entries((ids) => ({ controls: ids.map((kind) => ({ kind })) }))],
  ['region', null, [...regions(600), ...times(600, () => action(at(1), { kind: 'A', region: unique() }))]],
])('a flood of %s in events of the type %s', async (label, eventType, events) => {
  const app = await newApp({ server });
  await send(app, bad, events);
  expect(await check(app)).toMatchObject([{ label, appVersion: '1.1', eventType, deleted: false }]);
});

test('a flood of a device label', async () => {
  const app = await newApp({ server });
  for (let round = 0; round < 11; round++)
    await Promise.all(
      times(100, () => app.send({ ...bad, id: unique(), osVersion: unique() }, [open(at(1))])),
    );
  expect(await check(app)).toMatchObject([{ label: 'osVersion', appVersion: '1.1' }]);
});

test('many users are no flood, but a trait of their own from the backend is', async () => {
  const app = await newApp({ server });
  const identifies = (traitsOf) =>
    times(1000, () => identify(at(1), { userId: unique(), traits: traitsOf() }));
  for (let round = 0; round < 2; round++) await app.sendFromBackend(identifies(() => ({ plan: 'plus' })));
  expect(await check(app)).toEqual([]);
  for (let round = 0; round < 2; round++) await app.sendFromBackend(identifies(() => ({ mail: unique() })));
  expect(await check(app)).toMatchObject([{ label: 'trait.mail', appVersion: null, eventType: 'identify' }]);
});

test('thousands of cities raise nothing, and hide no flood of the same label', async () => {
  const app = await newApp({ server });
  const good = { id: 'good', appVersion: '1.0' };
  await send(
    app,
    good,
    times(3000, (city) => cityTap(1 + (city % 30), city)),
  );
  expect(await check(app)).toEqual([]);

  // Each known city comes again with a new variant, all on one day.
  await passDays();
  await send(
    app,
    good,
    times(3000, (city) => cityTap(1, city, { variant: 'b' })),
  );
  expect(await check(app)).toEqual([]);

  await send(
    app,
    bad,
    times(3200, () => cityTap(1, unique())),
  );
  expect(await check(app)).toMatchObject([{ label: 'config.city', appVersion: '1.1' }]);
});

test('neither a launch whose cities are shared, nor a debug device, raises anything', async () => {
  const app = await newApp({ server });
  await send(
    app,
    'a',
    times(1500, (city) => cityTap(1, city)),
  );
  await send(
    app,
    'b',
    times(500, (city) => cityTap(1, city)),
  );
  await send(app, { ...bad, debug: true }, regions(1100));
  expect(await check(app)).toEqual([]);
});

test('a flood that goes on is mailed once, to nobody who is disabled, and widens until it is deleted', async () => {
  const app = await newApp({ server });
  const [admin, disabled, disabledLater] = await Promise.all(
    times(3, () => dashboard.person({ teamId: app.teamId, role: 'admin' })),
  );
  await admin.call('insights.setAlertChannels', { appId: app.appId, mail: true, url: '' });
  const cli = (command, email) => runCli([command, '--email', email], { DATABASE_URL: server.databaseUrl });

  await cli('disable-user', disabled.email);
  await send(app, bad, regions(1100, 3));
  await check(app);
  await cli('disable-user', disabledLater.email);
  await deliverAlerts(dashboard.services);
  await send(app, bad, regions(300, 1));
  expect(await check(app)).toMatchObject([{ from: day(3), to: day(1), deleted: false }]);
  await deliverAlerts(dashboard.services);

  expect([admin, disabled, disabledLater].map(({ email }) => mailbox.to(email))).toEqual([
    [
      expect.stringContaining(
        `/apps/${app.appId}/settings/deletions?from=${day(3)}&to=${day(3)}&type=tap&appVersion=1.1`,
      ),
    ],
    [],
    [],
  ]);

  const [{ from, to, eventType, appVersion }] = await alertsOf(app);
  const deletion = { from, to, type: eventType, filters: { appVersion: [appVersion] } };
  expect((await app.api('POST', '/deletions', deletion)).body).toEqual({ events: 1400 });
  await dashboard.services.storage.drain(Number(app.appId));
  // The flood is not laid to the release that mends it.
  await send(app, { id: 'mended', appVersion: '1.2' }, regions(150));
  expect(await check(app)).toMatchObject([{ deleted: true }]);
});
