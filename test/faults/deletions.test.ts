import { expect, test } from 'vitest';
import { connect } from '@/db/connect';
import { fold } from '@/server/analytics/rollups/fold';
import { type AppClient, at, day, goal, newApp, open, snapshot, tap, withSql } from '../support';
import { Load, serverFor, SOON } from './load';

const BAD = { appVersion: '1.1' };

const remove = async (app: AppClient, fields: object = {}) =>
  (await app.api('POST', '/deletions', { from: day(30), to: day(0), filters: BAD, ...fields })).body;

/** Copies the app's one event, as many devices would have sent it. A rebuild then counts the copies. */
const multiply = (databaseUrl: string, app: AppClient, copies: number) =>
  withSql(
    databaseUrl,
    (sql) => sql`
      insert into events (app_id, device, at, id, type, labels, device_labels)
      select app_id, device, at + n * interval '1 ms', gen_random_uuid(), type, labels, device_labels
      from events, generate_series(1, ${copies}) as n where app_id = ${Number(app.appId)}`,
  );

test('a deletion takes queued events, spares later ones, and leaves other days up to date meanwhile', async () => {
  const server = await serverFor({ TESSERA_ROLES: 'ingest' });
  const app = await newApp({ server });
  const { sql } = connect(server.databaseUrl, 1);
  const round = () => fold(sql, Number(app.appId));
  const settle = () => expect.poll(round, SOON).toBe('done');
  const taps = async () => {
    const { rows, meta } = (await app.api('GET', '/report?metrics=taps&by=appVersion&sort=appVersion')).body;
    return { taps: rows.map((row) => `${row.appVersion}: ${row.taps}`), isPending: meta.pendingEvents > 0 };
  };

  // More than one round's worth stays in the days that are made anew.
  await app.send({ id: 'a', appVersion: '1.0' }, [tap(at(20))]);
  await multiply(server.databaseUrl, app, 20_999);
  const [folded, queued, later] = [tap(at(20)), tap(at(19)), tap(at(20))];
  await app.send({ id: 'a', ...BAD }, [folded]);
  await settle();
  await app.send({ id: 'a', ...BAD }, [queued]);
  expect(await remove(app)).toEqual({ events: 2 });
  expect(await remove(app)).toEqual({ events: 0 });
  await app.send({ id: 'a', ...BAD }, [later]);
  await app.send({ id: 'a', appVersion: '1.2' }, [tap(at(1))]);

  expect(await round()).toBe('more');
  expect(await taps()).toEqual({ taps: ['1.0: 1', '1.1: 1', '1.2: 1'], isPending: true });

  // These are behind the scan, ahead of it, and outside its days.
  await app.send({ id: 'b', appVersion: '1.3' }, [tap(at(20, '01:00:00')), tap(at(18)), tap(at(25))]);
  expect(await app.send({ id: 'a', ...BAD }, [folded])).toMatchObject({ accepted: 1 });
  await settle();
  expect(await taps()).toEqual({ taps: ['1.0: 21000', '1.1: 2', '1.2: 1', '1.3: 3'], isPending: false });

  // A second deletion, of other days, comes while the first is being recounted.
  expect(await remove(app)).toEqual({ events: 2 });
  expect(await round()).toBe('more');
  expect(await remove(app, { filters: { appVersion: '1.2' } })).toEqual({ events: 1 });
  await settle();
  expect(await taps()).toEqual({ taps: ['1.0: 21000', '1.3: 3'], isPending: false });
  await sql.end();
});

test('kill -9 during a deletion of many batches, under load, leaves it whole and loses nothing else', async () => {
  const front = await serverFor({ TESSERA_ROLES: 'ingest' });
  const { databaseUrl } = front;
  const app = await newApp({ server: front });
  await app.send({ id: 'd1', ...BAD }, [tap(at(2))]);
  await multiply(databaseUrl, app, 40_000);
  await app.send({ id: 'd1', ...BAD }, [snapshot(at(1), { widgets: [] }), open(at(1)), goal(at(1))]);
  expect(await remove(app)).toEqual({ events: 40_004 });
  const load = new Load([app]);

  const batchesLeft = async () =>
    (await withSql(databaseUrl, (sql) => sql`select from fold_queue where deleted_events is not null`))
      .length;
  for (const batches of [5, 2]) {
    const worker = await serverFor({ DATABASE_URL: databaseUrl });
    await expect.poll(batchesLeft, SOON).toBeLessThan(batches);
    await worker.stop('SIGKILL');
  }
  await serverFor({ DATABASE_URL: databaseUrl });
  await load.progress(100);
  await expect.poll(batchesLeft, SOON).toBe(0);
  await load.expectNothingLost();
});
