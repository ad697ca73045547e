import type { Cookie } from '@playwright/test';
import type { AppClient } from '../test/support/client';
import { action, activity, at, open, refresh, snapshot, tap } from '../test/support/events';
import { setUp, signIn, test as base } from './fixtures';

export const AWKWARD_KIND =
  '<img onerror=alert(1)> أداة الطقس اليومية 每日诗词 with a name that goes on and on and on';

const medium = { kind: 'Stocks', family: 'systemMedium', config: { symbol: 'AAPL' } };
const circular = { kind: 'Stocks', family: 'accessoryCircular' };

/** Three devices, of which two hold a widget. The 30 days before hold one installed device and two taps. */
export async function sendKnownEvents(app: AppClient) {
  await app.send({ id: 'first', appVersion: '1.0', country: 'DE' }, [
    snapshot(at(40), { widgets: [medium] }),
    tap(at(40), medium),
    tap(at(39), medium),
    open(at(9)),
    ...['row-1', 'row-1', 'row-1', 'header'].map((region) => tap(at(3), { ...medium, region })),
    refresh(at(3), medium),
    action(at(3), { ...medium, name: 'Buy', success: true }),
    action(at(3), { ...medium, name: 'Buy', success: false }),
  ]);
  await app.send({ id: 'second', appVersion: '2.0', country: 'JP' }, [
    snapshot(at(6), { widgets: [] }),
    snapshot(at(5), { widgets: [circular, { kind: AWKWARD_KIND, family: 'systemSmall' }] }),
    open(at(5)),
    tap(at(5), circular),
    action(at(2), { name: 'Quote', surface: 'siri' }),
    activity(at(2, '10:00:00'), { activityId: 'a' }),
    tap(at(2, '10:07:00'), { activityId: 'a', kind: 'Delivery', surface: 'live_activity', region: 'island' }),
    activity(at(2, '10:20:00'), { activityId: 'a', state: 'ended' }),
    activity(at(2, '11:00:00'), { activityId: 'b' }),
    activity(at(2, '11:40:00'), { activityId: 'b', state: 'dismissed' }),
    activity(at(1), { activityId: 'c' }),
    activity(at(1), { activityId: 'd' }),
  ]);
  await app.send({ id: 'third', appVersion: '2.0', country: 'DE' }, [
    snapshot(at(8), { widgets: [circular] }),
    snapshot(at(4), { widgets: [] }),
  ]);
  await app.settle();
}

/** For tests that change no real device's events, and so can share one app and one session. */
export const test = base.extend<
  object,
  { known: { app: Awaited<ReturnType<typeof setUp>>; cookies: Cookie[] } }
>({
  known: [
    async ({ server, browser }, use) => {
      const app = await setUp(server);
      const page = await browser.newPage();
      await signIn(page, server.url, app.email);
      await page.waitForURL(app.home);
      const cookies = await page.context().cookies();
      await page.close();
      await sendKnownEvents(app);
      await use({ app, cookies });
    },
    { scope: 'worker' },
  ],
  app: async ({ known, context }, use) => {
    await context.addCookies(known.cookies);
    await use(known.app);
  },
});
