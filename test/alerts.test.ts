import { createHmac } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { at, day, newApp, snapshot, startServer, tap } from './support';
import { openDashboard } from './support/dashboard';
import { openMailbox } from './support/mailbox';
import { openReceiver } from './support/receiver';

const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));
const widgets = [{ kind: 'Stocks' }];

test('a bad day raises each alert once, and two servers send it once by mail and by signed webhook', async () => {
  let status = 500;
  const receiver = await openReceiver(() => status);
  const { url, received } = receiver;

  const mailbox = await openMailbox();
  const env = { SMTP_URL: mailbox.url, TESSERA_PRIVATE_WEBHOOKS: 'true' };
  const first = await startServer(env);
  const [dashboard, guarded] = [
    await openDashboard({ ...env, DATABASE_URL: first.databaseUrl }),
    await openDashboard({ DATABASE_URL: first.databaseUrl }),
  ];
  const app = await newApp({ server: first });
  const [admin, viewer] = [
    await dashboard.person({ teamId: app.teamId, role: 'admin' }),
    await dashboard.person({ teamId: app.teamId, role: 'viewer' }),
  ];
  const channels = { appId: app.appId, mail: true, url };
  expect(
    (await guarded.caller(await guarded.session(admin.id))('insights.setAlertChannels', channels)).message,
  ).toContain('private or loopback');
  await admin.call('insights.setAlertChannels', channels);

  // A server judges the day that ended at least six hours ago.
  const bad = new Date().getUTCHours() < 6 ? 2 : 1;
  await Promise.all(
    times(120, async (index) => {
      const weeks = [28, 21, 14, 7].flatMap((ago) => times(3, () => tap(at(bad + ago))));
      const week = index < 60 ? times(5, () => tap(at(bad + 2))) : [];
      await app.send({ id: `d${index}`, appVersion: '1.9' }, [
        snapshot(at(bad + 29), { widgets }),
        ...weeks,
        ...week,
        tap(at(bad), { url: 'myapp://a?_tsr=cut' }),
      ]);
      if (index >= 60)
        await app.send({ id: `d${index}`, appVersion: '1.10' }, [
          snapshot(at(bad + 6), { widgets }),
          ...(index < 100 ? [snapshot(at(bad), { widgets: [] })] : []),
        ]);
    }),
  );
  await app.settle();
  await first.stop();

  const servers = await Promise.all(times(2, () => startServer({ ...env, DATABASE_URL: first.databaseUrl })));
  onTestFinished(async () => {
    await Promise.all([
      ...servers.map((server) => server.stop()),
      dashboard.close(),
      guarded.close(),
      mailbox.close(),
    ]);
    receiver.close();
  });
  const soon = { timeout: 20_000 };
  const { sql } = dashboard.services;
  await expect
    .poll(() => sql`select from alert_deliveries where problem like 'The webhook answered 500.%'`, soon)
    .toHaveLength(4);
  const { alerts } = (await app.via(servers[0]).api('GET', '/insights/alerts')).body;
  expect(alerts.map(({ type }) => type)).toEqual([
    'rejected_taps_surged',
    'removals_jumped',
    'taps_fell',
    'version_gets_fewer_taps',
  ]);
  expect(alerts[2]).toMatchObject({
    day: day(bad),
    kind: 'Stocks',
    message: expect.stringMatching(/got 0 taps.* suggest 240/),
  });

  status = 200;
  await sql`update alert_deliveries set due_at = now() where problem is not null`;
  await expect.poll(() => sql`select from alert_deliveries where due_at is not null`, soon).toHaveLength(0);
  expect([received.length, mailbox.to(admin.email).length, mailbox.to(viewer.email).length]).toEqual([
    4, 4, 0,
  ]);

  const [{ headers, body }] = received;
  const { secret } = (await admin.call('insights.alertChannels', { appId: app.appId })).data.webhook;
  const signed = createHmac('sha256', Buffer.from(secret.slice(6), 'base64')).update(
    `${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`,
  );
  expect(headers['webhook-signature']).toBe(`v1,${signed.digest('base64')}`);
  const alert = JSON.parse(body);
  expect(alert).toMatchObject({ appId: app.appId, id: headers['webhook-id'] });
  // Slack refuses a body without the first, and Discord one without the second.
  for (const message of [alert.text, alert.content]) expect(message).toContain(alert.message);
});

test('a test is logged before it is sent, goes only to who asked, and is limited', async () => {
  const mailbox = await openMailbox();
  const dashboard = await openDashboard({ SMTP_URL: mailbox.url, TESSERA_PRIVATE_WEBHOOKS: 'true' });
  const { appId, teamId } = await newApp();
  const [admin, other] = [
    await dashboard.person({ teamId, role: 'admin' }),
    await dashboard.person({ teamId }),
  ];
  let auditMeanwhile = '';
  // As Mattermost, which has a `type` of its own.
  const receiver = await openReceiver(async (body) => {
    auditMeanwhile = JSON.stringify((await other.call('teams.audit', { teamId, page: 0 })).data);
    return 'type' in JSON.parse(body) ? 400 : 200;
  });
  onTestFinished(
    async () => void (await Promise.all([dashboard.close(), mailbox.close(), receiver.close()])),
  );
  const testWebhookAt = async (path: string) => {
    await admin.call('insights.setAlertChannels', { appId, url: receiver.url + path });
    return admin.call('alerts.testWebhook', { appId });
  };

  expect((await other.call('alerts.testWebhook', { appId })).message).toContain('Save one first');
  await admin.call('insights.setAlertChannels', { appId, mail: true });
  expect(await testWebhookAt('/hooks/abc')).toMatchObject({ status: 200 });
  expect(receiver.received.map(({ body }) => JSON.parse(body))).toEqual([
    { text: expect.stringContaining('This is a test.') },
  ]);
  expect(auditMeanwhile.match(/Send a test to the webhook/g)).toHaveLength(2);
  expect(await testWebhookAt('/other')).toMatchObject({
    status: 409,
    message: expect.stringContaining('answered 400'),
  });
  expect((await admin.call('insights.alertChannels', { appId })).data.mail).toBe(true);

  const statuses = [];
  for (let count = 0; count < 4; count++)
    statuses.push((await admin.call('alerts.testMail', { appId })).status);
  expect(statuses).toEqual([200, 200, 200, 429]);
  expect([mailbox.to(admin.email).length, mailbox.to(other.email).length]).toEqual([3, 0]);
});
