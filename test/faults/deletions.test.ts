import { expect, test } from 'vitest';
import { type AppClient, at, day, goal, newApp, open, snapshot, tap, withSql } from '../support';
import { Load, serverFor, servicesFor, SOON, times } from './load';

const BAD = { appVersion: '1.1' };

const remove = async (app: AppClient, fields: object = {}) =>
  (await app.api('POST', '/deletions', { from: day(30), to: day(0), filters: BAD, ...fields })).body;

test('a deletion takes queued events, spares later ones, and is in every answer at once', async () => {
  // With no worker, the test takes the steps itself.
  const server = await serverFor({ TESSERA_ROLES: 'ingest' });
  const app = await newApp({ server });
  const { storage } = await servicesFor(server);
  const settle = () => storage.drain(Number(app.appId));
  const taps = async () => {
    const { rows, meta } = (await app.api('GET', '/report?metrics=taps&by=appVersion&sort=appVersion')).body;
    return { taps: rows.map((row) => `${row.appVersion}: ${row.taps}`), isPending: meta.pendingEvents > 0 };
  };

  await app.send({ id: 'a', appVersion: '1.0' }, [tap(at(20))]);
  const [flushed, queued, later] = [tap(at(20)), tap(at(19)), tap(at(20))];
  await app.send({ id: 'a', ...BAD }, [flushed]);
  await settle();
  await app.send({ id: 'a', ...BAD }, [queued]);
  expect(await remove(app)).toEqual({ events: 2 });
  expect(await remove(app)).toEqual({ events: 0 });
  expect(await taps()).toEqual({ taps: ['1.0: 1'], isPending: true });

  // Enough flushes for a merge, which must tell these from the deleted ones.
  await app.send({ id: 'a', ...BAD }, [later]);
  for (let count = 2; count < 8; count++) {
    expect(await app.exportEvents()).toHaveLength(count);
    await app.send({ id: 'b', appVersion: '1.2' }, [tap(at(count))]);
  }
  await settle();
  expect(await app.send({ id: 'a', ...BAD }, [flushed, later])).toMatchObject({ accepted: 1, duplicates: 1 });
  await settle();
  expect(await taps()).toEqual({ taps: ['1.0: 1', '1.1: 2', '1.2: 6'], isPending: false });

  // A second deletion comes before the parts are rid of the first.
  expect(await remove(app)).toEqual({ events: 2 });
  expect(await remove(app, { filters: { appVersion: '1.2' } })).toEqual({ events: 6 });
  await settle();
  expect(await taps()).toEqual({ taps: ['1.0: 1'], isPending: false });
});

test('a deletion by two labels spares an event that lacks one of them', async () => {
  const app = await newApp();
  const spared = [{ region: 'top' }, { variant: 'a' }, {}].map((labels) =>
    tap(at(1), { kind: 'A', ...labels }),
  );
  await app.send('phone', [...spared, tap(at(1), { kind: 'A', region: 'top', variant: 'a' })]);
  expect(await remove(app, { filters: { region: 'top', variant: 'a' } })).toEqual({ events: 1 });
  await app.settle();
  expect((await app.exportEvents()).map(({ id }) => id).sort()).toEqual(spared.map(({ id }) => id).sort());
});

test('kill -9 in the middle of a deletion, under load, leaves it whole and loses nothing else', async () => {
  const front = await serverFor({ TESSERA_ROLES: 'ingest' });
  const { databaseUrl } = front;
  const app = await newApp({ server: front });
  const last = [snapshot(at(1), { widgets: [] }), open(at(1)), goal(at(1))];
  for (const events of [...times(3, () => times(1000, () => tap(at(2)))), last]) {
    await app.send({ id: 'd1', ...BAD }, events);
    await app.exportEvents({ from: day(0) });
  }
  expect(await remove(app)).toEqual({ events: 3003 });
  const load = new Load([app]);

  // The worker gets as far as this id, with the earlier parts dealt with and nothing committed.
  const blocked = () =>
    withSql(
      databaseUrl,
      (sql) => sql`
        select from pg_stat_activity
        where datname = current_database() and state = 'active' and query like 'delete from event_ids%'
          and query_start < now() - interval '200 milliseconds'`,
    );
  await withSql(databaseUrl, (sql) =>
    sql.begin(async (locker) => {
      await locker`select from event_ids where app_id = ${Number(app.appId)} and id = ${last[0].id} for update`;
      const worker = await serverFor({ DATABASE_URL: databaseUrl });
      await expect.poll(blocked, SOON).not.toHaveLength(0);
      await worker.stop('SIGKILL');
    }),
  );
  await serverFor({ DATABASE_URL: databaseUrl });
  await load.progress(100);
  await load.expectNothingLost();
  const ids = await withSql(databaseUrl, (sql) => sql`select from event_ids`);
  expect(ids).toHaveLength(load.acknowledged.size);
});
