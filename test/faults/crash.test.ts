import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { at, newApp, tap, withSql } from '../support';
import { Load, serverFor, SOON } from './load';

test('kill -9 of the server, of Postgres and of both, under load, loses and doubles nothing', async () => {
  const dataDir = mkdtempSync(join(tmpdir(), 'tessera-crash-'));
  onTestFinished(() => rmSync(dataDir, { recursive: true, force: true }));
  const postmaster = () => readFileSync(join(dataDir, 'postgres', 'postmaster.pid'), 'utf8').split('\n');
  const killPostgres = () => {
    const [pid] = postmaster();
    const children = spawnSync('pgrep', ['-P', pid], { encoding: 'utf8' }).stdout.match(/\d+/g);
    expect(children.length).toBeGreaterThan(0);
    // The backends too, so that none can finish what it was writing.
    spawnSync('kill', ['-9', pid, ...children]);
  };

  let server = await serverFor({ TESSERA_DATA_DIR: dataDir });
  const password = readFileSync(join(dataDir, 'postgres-password'), 'utf8');
  const databaseUrl = `postgres://tessera:${password}@127.0.0.1:${postmaster()[3]}/postgres`;
  const app = await newApp({ server: { url: server.url, databaseUrl } });
  const load = new Load([app]);
  const countedTaps = async () => (await app.api('GET', '/report?metrics=taps')).body.totals?.taps ?? 0;

  await expect.poll(countedTaps, SOON).toBeGreaterThan(0);
  await server.stop('SIGKILL');
  server = await serverFor(server.env);
  await load.progress();

  killPostgres();
  await load.progress();

  await Promise.all([server.stop('SIGKILL'), killPostgres()]);
  await serverFor(server.env);
  await load.progress();
  await load.expectNothingLost();
});

test('SIGTERM answers the requests under way before the server leaves', async () => {
  const server = await serverFor();
  const app = await newApp({ server });
  const load = new Load([app]);
  await load.progress();

  const event = tap(at(1));
  const slow = request(`${server.url}/api/v1/events`, {
    method: 'POST',
    headers: { authorization: `Bearer ${app.sdkKey}`, expect: '100-continue' },
  });
  await once(slow, 'continue');
  const exited = server.stop();
  await expect.poll(() => app.api('GET', '/api/health').catch(() => 'refused'), SOON).toBe('refused');
  slow.end(JSON.stringify({ device: { id: 'slow' }, events: [event] }));
  const [answer] = await once(slow, 'response');
  expect(await json(answer)).toMatchObject({ accepted: 1 });
  expect(await exited).toBe(0);

  // Nothing was stored without an answer, either.
  await load.stop();
  const stored = await withSql(server.databaseUrl, (sql) => sql`select id from event_ids`);
  expect(stored.map(({ id }) => id).sort()).toEqual([...load.acknowledged, event.id].sort());
});

test('two servers that are sent the same events count each once, and never deadlock', async () => {
  const first = await serverFor();
  const second = await serverFor({ DATABASE_URL: first.databaseUrl });
  const app = await newApp({ server: first });
  const load = new Load([app, app.via(second)]);
  await load.progress(2000);
  await app.update({ timezone: 'Asia/Tokyo' });
  await load.progress(2000);
  await load.expectNothingLost();
  expect(load.accepted).toBe(load.acknowledged.size);
  expect([...load.statuses]).toEqual([200]);

  await Promise.all([first.stop(), second.stop()]);
  expect(first.output() + second.output()).not.toContain('"level":50');
  const [{ deadlocks }] = await withSql(
    first.databaseUrl,
    (sql) => sql`select deadlocks::int from pg_stat_database where datname = current_database()`,
  );
  expect(deadlocks).toBe(0);
});
