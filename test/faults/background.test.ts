import { expect, test } from 'vitest';
import { connect } from '@/db/connect';
import { MAX_ROWS } from '@/server/analytics/reports/tally';
import { fold } from '@/server/analytics/rollups/fold';
import { at, day, newApp, queryString, tap, withSql } from '../support';
import { expectPeakUnder, serverFor, SOON, times } from './load';

test('reports answer, and say what is pending, at each step of a backlog, an erasure and a change of zone', async () => {
  // With no worker, the test takes the steps itself.
  const server = await serverFor({ TESSERA_ROLES: 'ingest' });
  const app = await newApp({ server });
  const look = async () => (await app.api('GET', `/report?metrics=taps,tapDevices&from=${day(40)}`)).body;
  const step = async () => {
    const { sql } = connect(server.databaseUrl, 1);
    return fold(sql, Number(app.appId)).finally(() => sql.end());
  };

  const devices = times(24, (device) => `d${device}`);
  for (const device of devices)
    await app.send(
      device,
      times(1000, (index) => tap(at(2 + (index % 30)))),
    );
  expect(await look()).toMatchObject({ totals: { taps: 0 }, meta: { pendingEvents: 24_000 } });
  expect(await step()).toBe('more');
  const midway = await look();
  expect(midway.totals.taps).toBeGreaterThan(0);
  expect(midway.totals.taps + midway.meta.pendingEvents).toBe(24_000);
  expect(await step()).toBe('done');

  await app.api('DELETE', '/devices/d0');
  expect(await look()).toMatchObject({ totals: { taps: 24_000 }, meta: { pendingEvents: 1 } });
  await step();
  const totals = { taps: 23_000, tapDevices: 23 };
  expect(await look()).toMatchObject({ totals, meta: { pendingEvents: 0 } });

  await app.update({ timezone: 'Asia/Tokyo' });
  expect(await step()).toBe('more');
  expect(await look()).toMatchObject({ totals, meta: { rebuilding: true, timezone: 'UTC' } });

  // A worker that starts later takes over from the stored cursor.
  await serverFor({ DATABASE_URL: server.databaseUrl });
  await expect
    .poll(look, SOON)
    .toMatchObject({ totals, meta: { rebuilding: false, timezone: 'Asia/Tokyo', pendingEvents: 0 } });
});

test("slow reports are cancelled, and meanwhile cannot take another team's turn", async () => {
  const server = await serverFor({ TESSERA_REPORT_SECONDS: '4' });
  const [greedy, neighbour] = [await newApp({ server }), await newApp({ server })];
  await neighbour.send('phone', [tap(at(1))]);
  // An app's first report waits for the fold. The next ones come together, and so start all three threads.
  await Promise.all([greedy, neighbour].map((app) => app.settle()));
  await Promise.all([greedy, greedy, neighbour].map((app) => app.settle()));

  // Only reports from raw events read this table, so the lock makes those slow and no others.
  const { slow } = await withSql(server.databaseUrl, (sql) =>
    sql.begin(async (locker) => {
      await locker`lock events`;
      const slow = times(110, () => greedy.api('GET', '/report?metrics=taps&source=raw'));
      const { status, headers } = await Promise.race(slow);
      expect([status, headers.get('retry-after')]).toEqual([429, '5']);

      const cancelled = [];
      for (const asked of slow)
        void asked.then(({ status, body }) => status === 422 && cancelled.push(body.error));
      expect((await neighbour.report({ metrics: 'taps' })).totals).toEqual({ taps: 1 });
      expect(cancelled).toEqual([]);

      await expect.poll(() => cancelled, SOON).toHaveLength(2);
      expect(cancelled[0]).toEqual({
        code: 'too_slow',
        message: expect.stringContaining('cancelled after 4 seconds'),
      });
      return { slow };
    }),
  );
  await Promise.all(slow);
  expect((await greedy.report({ metrics: 'taps', source: 'raw' })).totals).toEqual({ taps: 0 });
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
    if (LABEL_VALUES > MAX_ROWS) expect(byConfig.body.error.message).toContain('Split by less');
    else expect(byConfig.body.meta).toMatchObject({ totalRows: LABEL_VALUES, hasMore: true });
    expectPeakUnder(LABEL_VALUES > MAX_ROWS ? 700 : 500, server);
  },
);
