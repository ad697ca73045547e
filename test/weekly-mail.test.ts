import { eq } from 'drizzle-orm';
import { expect, onTestFinished, test } from 'vitest';
import { alerts } from '@/db/schema/alerts';
import { apps } from '@/db/schema/apps';
import { weeklyMails } from '@/db/schema/dashboard';
import { memberships } from '@/db/schema/teams';
import { nextDue } from '@/server/analytics/weekly/schedule';
import { sendWeeklyMails } from '@/server/analytics/weekly/send-weekly-mails';
import { DAY, HOUR, parseDay } from '@/server/platform/time/days';
import { at, day, newApp, open, snapshot, startServer, tap } from './support';
import { openDashboard } from './support/dashboard';
import { openMailbox } from './support/mailbox';

/** In days ago, a Monday of at least a week ago. */
const MONDAY = 7 + ((new Date(day(0)).getUTCDay() + 6) % 7);
const DUE = Date.parse(at(MONDAY, '08:00:00'));

const tokenIn = (mail: string) => /To stop it: \S+\/(\w+)/.exec(mail)?.[1];

async function withSubscriber(server?: Awaited<ReturnType<typeof startServer>>) {
  const mailbox = await openMailbox();
  const dashboard = await openDashboard({
    SMTP_URL: mailbox.url,
    ...(server && { DATABASE_URL: server.databaseUrl }),
  });
  const { services } = dashboard;
  const app = await newApp({ server });
  const isOwn = eq(weeklyMails.appId, Number(app.appId));
  onTestFinished(async () => {
    await services.db.delete(weeklyMails).where(isOwn);
    await Promise.all([dashboard.close(), mailbox.close()]);
  });
  const reader = await dashboard.person({ teamId: app.teamId, role: 'viewer' });
  await reader.call('weeklyMail.set', { appId: app.appId, subscribed: true });
  await services.db
    .update(weeklyMails)
    .set({ dueAt: new Date(DUE) })
    .where(isOwn);
  const mails = () => mailbox.to(reader.email).map((mail) => mail.replaceAll('\r\n', '\n'));
  async function sendAt(now: number, overrides = {}) {
    await sendWeeklyMails({ ...services, ...overrides }, new AbortController().signal, now);
    return mails();
  }
  const stop = (token?: string) => dashboard.caller({})('weeklyMail.stop', { token });
  return { app, reader, stop, db: services.db, smtpUrl: mailbox.url, mails, sendAt };
}

test("it is due on Monday at 8 in the app's zone", () => {
  const after = (now: string) => nextDue({ timezone: 'Europe/Berlin' }, Date.parse(now)).toISOString();
  expect(after('2026-03-23T06:59:59Z')).toBe('2026-03-23T07:00:00.000Z');
  expect(after('2026-03-23T07:00:00Z')).toBe('2026-03-30T06:00:00.000Z');
});

test('the mail has the headlines, the movers and the alerts of the week, and a link that stops it', async () => {
  const { app, reader, stop, db, sendAt } = await withSubscriber();
  const forged = 'News\n\nBcc: x@example.com';
  await app.send('a', [
    snapshot(at(MONDAY + 14), { widgets: [{ kind: 'Stocks' }] }),
    ...[8, 9, 7, 1, 1, 0].map((ago) => tap(at(MONDAY + ago))),
    ...[8, 8, 8, 8, 2, 2, 2, 2, 2].map((ago) => open(at(MONDAY + ago))),
  ]);
  await app.send('b', [snapshot(at(MONDAY + 3), { widgets: [] }), tap(at(MONDAY + 3), { kind: forged })]);
  await app.settle();
  await db.insert(alerts).values(
    [2, 20].map((ago) => ({
      appId: Number(app.appId),
      key: String(ago),
      day: Number(parseDay(day(MONDAY + ago))),
      type: 'taps_fell',
      message: `Taps fell ${ago} days before.`,
    })),
  );

  expect(await sendAt(DUE - 1)).toEqual([]);
  const [mail] = await sendAt(DUE);
  expect(mail).toContain(`Subject: The week of ${day(MONDAY + 7)} in Test`);
  expect(mail).toContain(
    [
      'Headlines',
      '- Devices with a widget: 1, no change',
      '- Adoption: 50%, down from 100%',
      '- Taps: 4, up 100% from 2',
      '- Opens: 5, up 25% from 4',
      '- Tap share: 80%, up from 50%',
      '- Live Activity tap rate: none',
      '',
      'Biggest movers',
      '- Taps of "Stocks": 3, up 50% from 2',
      `- Taps of ${JSON.stringify(forged)}: 1, up from 0`,
      '',
      'Alerts',
      `- ${day(MONDAY + 2)}: Taps fell 2 days before.`,
      '',
    ].join('\n'),
  );
  expect(await sendAt(DUE + 7 * 24 * HOUR - 1)).toHaveLength(1);

  await stop(tokenIn(mail));
  expect((await reader.call('weeklyMail.read', { appId: app.appId })).data.subscribed).toBe(false);
  expect(await sendAt(DUE + 7 * 24 * HOUR)).toHaveLength(1);
});

test("the first mail's link stops a later subscription, and a link cut short says that it cannot", async () => {
  const { app, reader, stop, sendAt } = await withSubscriber();
  const isOn = async () => (await reader.call('weeklyMail.read', { appId: app.appId })).data.subscribed;
  const token = tokenIn((await sendAt(DUE))[0]);
  await stop(token);
  await reader.call('weeklyMail.set', { appId: app.appId, subscribed: true });

  for (const broken of [token.slice(0, -1), '', '\0'])
    expect(await stop(broken)).toMatchObject({ status: 404, message: expect.stringContaining('cut short') });
  expect(await isOn()).toBe(true);
  expect([(await stop(token)).status, (await stop(token)).status, await isOn()]).toEqual([200, 200, false]);
  expect(await sendAt(Date.now() + 14 * DAY)).toHaveLength(1);
});

test('each week comes once, wherever the zone moves', async () => {
  const { app, db, sendAt } = await withSubscriber();
  const weeksAt = async (now: number) => (await sendAt(now)).map((mail) => /week of (\S+)/.exec(mail)?.[1]);
  const weeks = [7, 0, -7, -14].map((ago) => day(MONDAY + ago));
  expect(await weeksAt(DUE)).toEqual(weeks.slice(0, 1));

  const moves = [
    [-10, () => app.update({ timezone: 'Pacific/Honolulu' })],
    [14, () => app.update({ timezone: 'Pacific/Kiritimati' })],
    // As release 0.2.0 left it, which moved the zone and not the mail.
    [
      -11,
      () =>
        db
          .update(apps)
          .set({ timezone: 'Pacific/Pago_Pago' })
          .where(eq(apps.id, Number(app.appId))),
    ],
  ] as const;
  for (const [index, [offset, move]] of moves.entries()) {
    await move();
    await app.settle();
    const morning = DUE + (index + 1) * 7 * DAY - offset * HOUR;
    expect(await weeksAt(morning - 1)).toEqual(weeks.slice(0, index + 1));
    expect(await weeksAt(morning)).toEqual(weeks.slice(0, index + 2));
  }
});

test('a refused mail is tried again in an hour, and whoever has left the team gets none', async () => {
  const { reader, db, sendAt } = await withSubscriber();
  await sendAt(DUE, { sendMail: () => Promise.reject(new Error('451 Try later')) });
  expect(await sendAt(DUE + HOUR - 1)).toEqual([]);
  expect(await sendAt(DUE + HOUR)).toHaveLength(1);
  await db.delete(memberships).where(eq(memberships.userId, reader.id));
  expect(await sendAt(DUE + 7 * 24 * HOUR)).toHaveLength(1);
});

test('several servers send it once', async () => {
  const first = await startServer();
  const { smtpUrl, mails } = await withSubscriber(first);
  await first.stop();
  const servers = await Promise.all(
    [1, 2].map(() => startServer({ SMTP_URL: smtpUrl, DATABASE_URL: first.databaseUrl })),
  );
  await expect
    .poll(mails, { timeout: 60_000 })
    .not.toEqual([])
    .finally(() => Promise.all(servers.map((server) => server.stop())));
  expect(mails()).toHaveLength(1);
});

test('it cannot be turned on where no mail can be sent', async () => {
  const [dashboard, { appId, teamId }] = [await openDashboard(), await newApp()];
  onTestFinished(dashboard.close);
  const { call } = await dashboard.person({ teamId });
  expect((await call('weeklyMail.set', { appId, subscribed: true })).message).toContain('SMTP_URL');
});
