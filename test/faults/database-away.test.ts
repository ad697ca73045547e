import { expect, test } from 'vitest';
import { at, freshDatabase, newApp, tap, withSql } from '../support';
import { expectPeakUnder, expectUnavailable, Load, post, serverFor, SOON, times, whileHeld } from './load';
import { relayTo } from './relay';

test.each(['refusing', 'silent'] as const)(
  'a database that is %s gives 503, and its return needs no restart',
  async (state) => {
    const databaseUrl = await freshDatabase();
    const relay = await relayTo(databaseUrl);
    const server = await serverFor({
      DATABASE_URL: relay.url,
      TESSERA_QUERY_SECONDS: '2',
      TESSERA_REPORT_SECONDS: '3',
    });
    const app = await newApp({ server });
    await app.settle();
    const load = new Load([app]);
    await load.progress();

    // This report is past its key check, and waits in Postgres, when the network fails.
    const { underWay } = await withSql(databaseUrl, (sql) =>
      sql.begin(async (locker) => {
        await locker`lock parts`;
        const underWay = app.api('GET', '/report?metrics=taps');
        const waiting = () => locker`select from pg_locks where not granted and mode = 'AccessShareLock'
          and relation = 'parts'::regclass and database = (select oid from pg_database where datname = current_database())`;
        await expect.poll(waiting, SOON).not.toHaveLength(0);
        relay.become(state);
        return { underWay };
      }),
    );
    const events = times(200, () => tap(at(1)));
    const answers = await Promise.all([
      underWay,
      app.api('GET', '/api/health'),
      app.api('GET', '/report?metrics=taps'),
      app.api('GET', '/events'),
      ...times(100, () => post(app, events)),
    ]);
    answers.forEach(expectUnavailable);
    expectPeakUnder(500, server);

    relay.become('up');
    await load.progress();
    await load.expectNothingLost();
    expect(server.output()).not.toContain('"level":50');
  },
);

test('the ids of events that cannot be queued are not stored either, so a retry counts them', async () => {
  const server = await serverFor();
  const app = await newApp({ server });
  const events = times(3, () => tap(at(1)));
  const alter = (change) =>
    withSql(server.databaseUrl, (sql) => sql.unsafe(`alter table event_queue ${change}`));

  await alter('add constraint broken check (size < 0)');
  expect((await post(app, events, 'phone')).status).toBe(500);
  await alter('drop constraint broken');

  expect((await post(app, events, 'phone')).body).toMatchObject({ accepted: 3, duplicates: 0 });
  expect((await app.report({ metrics: 'taps' })).totals).toEqual({ taps: 3 });
});

test('past its share of the waiting room an app gets 503, and other apps do not', async () => {
  const server = await serverFor();
  const [flooder, neighbour] = [await newApp({ server }), await newApp({ server })];
  const config = { text: 'x'.repeat(500) };
  const batch = () => times(1000, () => tap(at(1), { kind: 'Stocks', config }));
  await flooder.send('first', [tap(at(1), { kind: 'Stocks', config })]);

  const batches = times(70, batch);
  const firsts = batches.map(([first]) => first);
  const { flood } = await whileHeld(server.databaseUrl, flooder, firsts, async () => {
    const flood = batches.map((events) => post(flooder, events));
    expectUnavailable(await Promise.race(flood));
    await neighbour.send('phone', [tap(at(1))]);
    expect((await neighbour.report({ metrics: 'taps' })).totals).toEqual({ taps: 1 });
    return { flood };
  });
  const answers = await Promise.all(flood);
  const refused = answers.filter(({ status }) => status !== 200);
  refused.forEach(expectUnavailable);
  expectPeakUnder(500, server);

  await flooder.send('last', batch());
  const { totals } = await flooder.report({ metrics: 'taps' });
  expect(totals).toEqual({ taps: 1 + (answers.length - refused.length + 1) * 1000 });
});
