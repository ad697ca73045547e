// `releases.test.ts` compares the answers. This is about the conversion itself, and the days that 0.1.0 closed.
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { OLD_TABLES } from '@/db/citus/distribute';
import { readJson } from './compatibility/files';
import { ask } from './compatibility/fixture/answers';
import { RELEASES, restoreRelease } from './compatibility/fixture/open';
import { AppClient, runCli, startServer, tap, withSql } from './support';
import { openDashboard } from './support/dashboard';

/** On a server that is no worker, so nothing is converted yet. */
async function restored(version: string) {
  const { access, env } = await restoreRelease(join(RELEASES, version));
  const server = await startServer({ ...env, TESSERA_ROLES: 'ingest' });
  onTestFinished(async () => void (await server.stop()));
  const query = (text: string) => withSql(env.DATABASE_URL, (sql) => sql.unsafe(text));
  const rowsIn = async (table: string) => (await query(`select count(*)::int from ${table}`))[0].count;
  const answers = readJson(join(RELEASES, version, 'answers.json'));
  const byWeek = Object.keys(answers).find((path) => path.includes('by=week'));
  return { env, app: new AppClient(server.url, access), query, rowsIn, byWeek, expected: answers[byWeek] };
}

test('a conversion shows its progress, takes events meanwhile, and goes on after a kill', async () => {
  const { env, app, query, rowsIn, byWeek, expected } = await restored('0.2.0');
  const { meta } = (await app.api('GET', '/report?metrics=taps')).body;
  expect(meta).toMatchObject({ rebuilding: true, pendingEvents: expect.toSatisfy((count) => count > 0) });

  const [old] = await query(`select id from old_events order by at desc limit 1`);
  const fresh = tap(Date.now(), { kind: 'Meanwhile' });
  const sendBoth = () => app.send('new-phone', [fresh, { ...tap(Date.now()), id: old.id }]);
  expect(await sendBoth()).toMatchObject({ accepted: 1, duplicates: 1 });

  // The lock stops the worker after it has converted the events, in the step that reads closed days.
  await withSql(env.DATABASE_URL, (sql) =>
    sql.begin(async (holding) => {
      await holding`lock old_segments`;
      const worker = await startServer(env);
      const step = async () =>
        (await query(`select conversion ->> 'step' as step from storage_states`))[0].step;
      await expect.poll(step, { timeout: 60_000 }).toBe('closed');
      await worker.stop('SIGKILL');
    }),
  );
  expect((await runCli(['status'], env)).stdout).toMatch(/Converting: .*, ([\d,]+) of \1 events done/);
  expect(await rowsIn('old_events')).toBeGreaterThan(0);

  const worker = await startServer(env);
  onTestFinished(async () => void (await worker.stop()));
  expect((await app.report({ metrics: 'taps', kind: 'Meanwhile' })).totals).toEqual({ taps: 1 });
  expect(await ask(app, byWeek)).toMatchObject(expected);
  expect(await sendBoth()).toMatchObject({ accepted: 0, duplicates: 2 });
  for (const table of OLD_TABLES) expect(await rowsIn(table), table).toBe(0);
});

test.each([
  ['events', `delete from parts where table_name = 'events'`],
  [
    'closed days',
    `delete from old_segments where (day, id) in (select day, id from old_segments where grain = 1 and day >= 0 order by day limit 1)`,
  ],
])('nothing old is deleted if the new %s count differently', async (_, damage) => {
  const { env, app, query, rowsIn } = await restored('0.2.0');
  const events = await rowsIn('old_events');
  await withSql(env.DATABASE_URL, (sql) =>
    sql.begin(async (holding) => {
      await holding`lock old_segments`;
      const worker = await startServer(env);
      await expect
        .poll(() => query(`select from storage_states where conversion ->> 'step' = 'closed'`), {
          timeout: 60_000,
        })
        .toHaveLength(1);
      await worker.stop('SIGKILL');
    }),
  );
  await query(damage);
  const { code, stderr } = await runCli(['rebuild', '--app', app.appId], env);
  expect([code, stderr]).toEqual([1, expect.stringContaining('differs from the old, which is kept')]);
  expect(await rowsIn('old_events')).toBe(events);
});

test('days that release 0.1.0 closed answer for any two labels, and say what they never kept', async () => {
  const { env, app, byWeek, expected } = await restored('0.1.0');
  const dashboard = await openDashboard(env);
  onTestFinished(() => dashboard.close());
  await dashboard.services.storage.drain(Number(app.appId));
  const { from, to } = Object.fromEntries(new URLSearchParams(byWeek.split('?')[1]));

  for (const by of [
    'platform,country',
    'kind,appVersion',
    'region,country',
    'config,kind',
    'config,osVersion',
    'config.city,country',
    'destination',
  ]) {
    const { rows } = await app.report({ metrics: 'taps', by, from, to });
    expect(
      rows.reduce((sum, { taps }) => sum + taps, 0),
      by,
    ).toBe(expected.totals.taps);
  }
  const three = await app.api('GET', `/report?metrics=taps&by=kind,config,country&from=${from}&to=${to}`);
  expect(three).toMatchObject({ status: 422, body: { error: { field: 'from' } } });

  const { rows, totals } = await app.report({
    metrics: 'opens,tapShare,activeDevices,goalValue',
    by: 'day',
    from,
    to,
  });
  expect(totals).toEqual({
    opens: null,
    tapShare: null,
    activeDevices: expected.totals.activeDevices,
    goalValue: expect.any(Number),
  });
  expect(totals.goalValue).toBe((await ask(app, `/insights/goals?from=${from}&to=${to}`)).all.value);
  expect([rows[0].opens, rows.at(-1).opens]).toEqual([null, expect.any(Number)]);
  expect((await app.report({ metrics: 'goalValue', platform: 'ios', from, to })).totals).toEqual({
    goalValue: null,
  });
});
