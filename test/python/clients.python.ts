import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { EVENT_TYPES } from '@/server/model/event';
import { ROUTES } from '@/server/api/rest';
import { at, newApp, tap } from '../support';
import { runCommand } from '../support/commands';
import { snippetsOf } from '../support/guides';

const folder = mkdtempSync(join(tmpdir(), 'tessera-python-'));
afterAll(() => rmSync(folder, { recursive: true }));

const run = (command: string, env = {}) =>
  runCommand('scripts/with-python', `cd "${folder}" && ${command}`, env);

test('openapi-python-client gives a whole client, which sends every type of event', async () => {
  const app = await newApp();
  // It only warns of a route or a schema that it leaves out.
  await run(
    `openapi-python-client generate --url ${app.url}/api/v1/openapi.json --meta none --output-path tessera --fail-on-warning`,
  );
  const calls = readdirSync(join(folder, 'tessera/api/default')).filter((name) => !name.startsWith('_'));
  expect(calls).toHaveLength(ROUTES.length);

  const env = { TESSERA: app.url, APP_ID: app.appId, SDK_KEY: app.sdkKey, API_KEY: app.apiKey };
  const { sent, exported, ...seen } = JSON.parse(
    await run(`PYTHONPATH=. python "${join(import.meta.dirname, 'tour.py')}"`, env),
  );
  expect(sent.sort()).toEqual([...EVENT_TYPES, 'pushToStart'].sort());
  expect(exported.sort()).toEqual(EVENT_TYPES.toSorted());
  expect(seen).toEqual({
    receipt: { accepted: sent.length, duplicates: 0, rejected: [] },
    orders: 1,
    taps: 1,
    arms: { a: [1, 2], b: [0, 2] },
    name: 'Quote',
    reference: 'order/7',
    refusedField: 'badge',
  });
});

test("the manual's ways to read a CSV keep labels as they are", async () => {
  const app = await newApp();
  await app.send({ id: '007', appVersion: '1.1', country: 'NA' }, [tap(at(2))]);
  await app.send({ id: '7', appVersion: '1.10' }, [tap(at(1))]);
  writeFileSync(join(folder, 'events.csv'), (await app.api('GET', '/events?format=csv')).text);

  const [pandas] = await snippetsOf('../api/exports', 'python');
  const [duckdb] = await snippetsOf('../api/exports', 'sql');
  for (const script of [pandas, `import duckdb\nevents = duckdb.sql("""${duckdb}""").df()`]) {
    const print = 'print(events[["deviceId", "appVersion", "country"]].to_json(orient="values"))';
    writeFileSync(join(folder, 'read.py'), `${script}\n${print}`);
    expect(JSON.parse(await run('python read.py'))).toEqual([
      ['007', '1.1', 'NA'],
      ['7', '1.10', null],
    ]);
  }
});
