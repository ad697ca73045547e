import { expect, test } from 'vitest';
import { duck } from '@/server/storage/duckdb/sql';
import { findApp } from '@/server/model/app';
import { at, day, newApp, queryString, tap } from '../support';
import { expectPeakUnder, serverFor, servicesFor, SOON, times } from './load';

test('reports answer, and say what is pending, at each step of a backlog, an erasure and a change of zone', async () => {
  // With no worker, the test takes the steps itself.
  const server = await serverFor({ TESSERA_ROLES: 'ingest' });
  const app = await newApp({ server });
  const { storage } = await servicesFor(server);
  const look = async () => (await app.api('GET', `/report?metrics=taps,tapDevices&from=${day(40)}`)).body;
  const step = (goal) => storage['runRound'](Number(app.appId), goal);

  // More than one flush takes.
  for (const device of times(52, (device) => `d${device}`))
    await app.send(
      device,
      times(1000, (index) => tap(at(2 + (index % 30)))),
    );
  expect(await look()).toMatchObject({ totals: { taps: 0 }, meta: { pendingEvents: 52_000 } });
  expect(await step('derived')).toBe('more');
  const midway = await look();
  expect(midway.totals.taps + midway.meta.pendingEvents).toBe(52_000);
  await storage.catchUp(Number(app.appId), 'derived');

  await app.api('DELETE', '/devices/d0');
  expect(await look()).toMatchObject({ totals: { taps: 52_000 }, meta: { pendingEvents: 1 } });
  const totals = { taps: 51_000, tapDevices: 51 };
  await step('flushed');
  expect(await look()).toMatchObject({ totals, meta: { pendingEvents: 1 } });
  await storage.drain(Number(app.appId));
  expect(await look()).toMatchObject({ totals, meta: { pendingEvents: 0 } });

  await app.update({ timezone: 'Asia/Tokyo' });
  expect(await look()).toMatchObject({ totals, meta: { rebuilding: true, timezone: 'UTC' } });

  // A worker that starts later finds the work.
  await serverFor({ DATABASE_URL: server.databaseUrl });
  await expect
    .poll(look, SOON)
    .toMatchObject({ totals, meta: { rebuilding: false, timezone: 'Asia/Tokyo', pendingEvents: 0 } });
});

test("slow reports are cancelled, and meanwhile cannot take another team's turn", async () => {
  const server = await serverFor({ TESSERA_ROLES: 'ingest' });
  const { db, reports } = await servicesFor(server, { TESSERA_REPORT_SECONDS: '4' });
  const [greedy, neighbour] = await Promise.all(
    times(2, async () => findApp(db, Number((await newApp({ server })).appId))),
  );
  const count = (app, rows: number) =>
    reports.readLatest(app, ({ session }) =>
      session.row(duck`select count(*) as rows from range(${rows}) where hash(range) <> 1`),
    );

  const cancelled = [];
  const slow = times(110, () =>
    count(greedy, 1e15).catch((error) => (error.code === 'too_slow' && cancelled.push(error.message), error)),
  );
  expect(await Promise.race(slow)).toMatchObject({ code: 'rate_limited' });
  expect(await count(neighbour, 3)).toEqual({ rows: 3 });
  expect(cancelled).toEqual([]);

  await Promise.all(slow);
  expect(cancelled[0]).toContain('cancelled after 4 seconds');
  expect(await count(greedy, 3)).toEqual({ rows: 3 });
});

// Few, to be quick. Set LABEL_VALUES for more.
const LABEL_VALUES = Number(process.env.LABEL_VALUES ?? 20_000);

test(
  'an app that invents label values holds up no other, and its overview loads',
  { timeout: 60_000 + LABEL_VALUES / 3 },
  async () => {
    const server = await serverFor();
    const [inventor, neighbour] = [await newApp({ server }), await newApp({ server })];
    let [sent, neighbourTaps] = [0, 0];
    const invent = async () => {
      while (sent < LABEL_VALUES) {
        const first = (sent += 1000);
        const events = times(1000, (index) => tap(at(1), { kind: 'Stocks', config: { id: first + index } }));
        await inventor.send(`d${first}`, events);
      }
    };
    const carryOn = async () => {
      do {
        await neighbour.send(`phone${neighbourTaps}`, [tap(at(1))]);
        expect((await neighbour.report({ metrics: 'taps' })).totals.taps).toBe(++neighbourTaps);
      } while (sent < LABEL_VALUES);
    };
    await Promise.all([invent(), invent(), carryOn()]);
    await inventor.settle();

    const overview = [
      ...['taps', 'tapDevices', 'installedDevices', 'adoptionRate', 'adds', 'removals'].map((metrics) => ({
        metrics,
        by: 'day',
      })),
      ...['kind', 'family', 'surface', 'config', 'appVersion', 'country'].map((by) => ({
        metrics: 'installedDevices,taps',
        by,
        limit: 100,
      })),
    ];
    const answers = await Promise.all(
      overview.map((params) => inventor.api('GET', `/report?${queryString(params)}`)),
    );
    const [byConfig] = answers.splice(9, 1);
    expect(answers.map(({ status }) => status)).toEqual(answers.map(() => 200));
    expect(answers[0].body.totals).toEqual({ taps: LABEL_VALUES });
    expect(byConfig.body.meta).toMatchObject({ totalRows: LABEL_VALUES, hasMore: true });
    expectPeakUnder(700, server);
  },
);
