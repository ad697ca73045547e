// A cache that is lost, damaged or full costs time and nothing else.
import { execFileSync } from 'node:child_process';
import { readdirSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { type AppClient, at, newApp, snapshot, tap, withSql } from '../support';
import { clusterUrl } from '../support/cluster';
import { expectUnavailable, servicesFor, SOON, times } from './load';
import { filesIn, serverWithDisk } from './stored';

const send = (app: AppClient, device: number) =>
  app.send(`d${device}`, [snapshot(at(2), { widgets: [{ kind: 'Stocks' }] }), tap(at(1))]);

/** Several at once, so that they meet the same fault. The export comes first, and so has to flush. */
async function expectDevices(app: AppClient, devices: number, derive: () => Promise<void>) {
  for (const events of await Promise.all(times(2, () => app.exportEvents())))
    expect(events).toHaveLength(2 * devices);
  await derive();
  for (const { totals } of await Promise.all(
    times(4, () => app.report({ metrics: 'taps,installedDevices' })),
  ))
    expect(totals).toEqual({ taps: devices, installedDevices: devices });
}

/** With no worker, so that nothing but the test's requests touches its cache. */
async function appWithCache(env = {}) {
  const server = await serverWithDisk({ TESSERA_ROLES: 'ingest', ...env });
  const app = await newApp({ server });
  const { storage } = await servicesFor(server);
  let devices = 0;
  const addDevice = () => send(app, devices++);
  const expectAll = () => expectDevices(app, devices, () => storage.catchUp(Number(app.appId), 'derived'));
  await addDevice();
  await expectAll();
  return { server, app, addDevice, expectAll };
}

const eachFile = (spoil: (path: string) => void) => (cache: string) => filesIn(cache).forEach(spoil);
const SPOILERS = {
  lost: (cache: string) => rmSync(cache, { recursive: true }),
  overwritten: eachFile((path) => writeFileSync(path, Buffer.alloc(statSync(path).size, 'PAR1'))),
  'cut short': eachFile((path) => truncateSync(path, 100)),
  // Unlike a mode, this stops root too.
  unwritable(cache: string) {
    rmSync(cache, { recursive: true });
    writeFileSync(cache, '');
  },
};

test('a cache that is lost, overwritten, cut short or unwritable fails no request', async () => {
  const { server, addDevice, expectAll } = await appWithCache();
  for (const [name, spoil] of Object.entries(SPOILERS)) {
    expect(filesIn(server.cache), name).not.toEqual([]);
    spoil(server.cache);
    await addDevice();
    await expectAll();
  }
  expect(filesIn(server.spare)).not.toEqual([]);
  expect(server.output()).not.toContain('"level":50');
});

test('a cache of size 0 keeps no file', async () => {
  const { server, addDevice, expectAll } = await appWithCache({ TESSERA_CACHE_MEGABYTES: '0' });
  await addDevice();
  await expectAll();
  await expect.poll(() => filesIn(server.cache), SOON).toEqual([]);
  expect(server.output()).not.toContain('"level":');
});

test.runIf(process.platform === 'linux')(
  'a server with no room on any disk takes events, and answers again once there is some',
  async () => {
    // A limit on the size of files stands in for full disks, which send no signal.
    const NODE_OPTIONS = "--import=data:text/javascript,process.on('SIGXFSZ',()=>{})";
    const { server, app, addDevice, expectAll } = await appWithCache({ NODE_OPTIONS });
    const limitFiles = (bytes: string) =>
      execFileSync('prlimit', [`--pid=${server.pid}`, `--fsize=${bytes}:`]);
    limitFiles('100');
    SPOILERS.lost(server.cache);
    await addDevice();
    for (const path of ['/events', '/report?metrics=taps']) expectUnavailable(await app.api('GET', path));
    limitFiles('unlimited');
    await expectAll();
    expect(server.output()).not.toContain('"level":50');
  },
);

test.skipIf(clusterUrl)("a full disk of the database is not taken for the cache's", async () => {
  const { server, app, addDevice } = await appWithCache();
  await withSql(server.databaseUrl, (sql) =>
    sql.unsafe(`
      create function fail() returns trigger language plpgsql as $$
      begin raise 'could not extend file: No space left on device' using errcode = '53100'; end $$;
      create trigger fault before insert on parts execute function fail()`),
  );
  await addDevice();
  expect(await app.api('GET', '/events')).toMatchObject({
    status: 503,
    text: expect.stringContaining('disk is full'),
  });
  expect(readdirSync(server.spare)).toEqual([]);
});

test('files that keep vanishing lose no event, and shorten no export', async () => {
  const server = await serverWithDisk();
  const app = await newApp({ server });
  const ROUNDS = 8;
  let round = 0;
  async function keepRemoving() {
    // From too often for any work to finish, to seldom.
    for (; round < ROUNDS; await sleep(2 ** (round + 2)))
      for (const path of filesIn(server.cache)) rmSync(path, { force: true });
  }
  async function keepAsking() {
    for (; round < ROUNDS; round++) {
      await send(app, round);
      const answers = await Promise.all(
        ['/events', '/report?metrics=taps'].map((path) => app.api('GET', path)),
      );
      for (const answer of answers) if (answer.status !== 200) expectUnavailable(answer);
      if (answers[0].status === 200) expect(answers[0].text.trim().split('\n')).toHaveLength(2 * (round + 1));
    }
  }
  await Promise.all([keepRemoving(), keepAsking().finally(() => (round = ROUNDS))]);
  await expectDevices(app, ROUNDS, () => app.settle());
  expect(server.output()).not.toContain('"level":50');
});
