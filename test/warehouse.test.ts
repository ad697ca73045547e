// What a warehouse relies on: the cursor, and Parquet as DuckDB reads it.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { parse } from 'csv-parse/sync';
import { afterAll, describe, expect, test } from 'vitest';
import { EXPORT_COLUMNS } from '@/server/analytics/exports/columns';
import {
  action,
  activity,
  type AppClient,
  at,
  day,
  goal,
  newApp,
  open,
  type Params,
  queryString,
  refresh,
  sharedServer,
  snapshot,
  tap,
  view,
  withSql,
} from './support';

const idsOf = (events) => events.map(({ id }) => id).sort();

async function since(app: AppClient, after: string, params: Params = {}) {
  const { status, headers, text } = await app.api('GET', `/events?${queryString({ after, ...params })}`);
  expect(status, text).toBe(200);
  const lines = text.split('\n').filter(Boolean);
  const ids = idsOf(lines.map((line) => JSON.parse(line)));
  return { ids, cursor: headers.get('tessera-cursor') };
}

async function send(app: AppClient, events: object[], device: string | object = 'a') {
  await app.send(device, events);
  return idsOf(events);
}

describe('the cursor', () => {
  test('gives each event once, however late, to each of several readers, and again on a second try', async () => {
    const app = await newApp();
    const old = await send(app, [open(at(1))]);
    const first = await since(app, 'start');
    expect(first.ids).toEqual(old);

    const late = await send(app, [open(at(200)), open(Date.now() + 1_800_000)]);
    const second = await since(app, first.cursor);
    expect(second.ids).toEqual(late);

    const last = await send(app, [open(at(3))]);
    const readers = await Promise.all(['start', first.cursor, second.cursor].map((from) => since(app, from)));
    expect(readers.map(({ ids }) => ids)).toEqual([
      [...old, ...late, ...last].sort(),
      [...late, ...last].sort(),
      last,
    ]);
    for (const { cursor } of readers) expect((await since(app, cursor)).ids).toEqual([]);
  });

  test('stays where it is while nothing is stored', async () => {
    const app = await newApp();
    const { cursor } = await since(app, 'START');
    expect(await since(app, cursor)).toEqual({ ids: [], cursor });
    const sent = await send(app, [open(at(1))]);
    expect((await since(app, cursor)).ids).toEqual(sent);
  });

  test('misses and repeats nothing while events stream in', async () => {
    const app = await newApp();
    let isSending = true;
    const sending = Promise.all(
      ['a', 'b', 'c'].map(async (device) => {
        const sent = [];
        for (let round = 1; round <= 25; round++) sent.push(...(await send(app, [open(at(round))], device)));
        return sent;
      }),
    ).finally(() => (isSending = false));
    async function follow() {
      const seen = [];
      for (let cursor = 'start', isLast = false; !isLast;) {
        isLast = !isSending;
        const answer = await since(app, cursor);
        seen.push(...answer.ids);
        cursor = answer.cursor;
      }
      return seen.sort();
    }
    const [sent, ...seen] = await Promise.all([sending, follow(), follow()]);
    expect(seen).toEqual([sent.flat().sort(), sent.flat().sort()]);
  });

  test('gives a commit that was under way when it was taken to the next export', async () => {
    const app = await newApp();
    const slow = { id: crypto.randomUUID(), type: 'open', time: Date.now(), deviceId: 'a', debug: false };
    const { cursor } = await withSql(sharedServer().databaseUrl, (pool) =>
      pool.begin(async (sql) => {
        await sql`insert into event_queue (app_id, size, events) values (${app.appId}, 1, ${JSON.stringify(slow)})`;
        const sent = await send(app, [open(at(1))]);
        const meanwhile = await since(app, 'start');
        expect(meanwhile.ids).toEqual(sent);
        return meanwhile;
      }),
    );
    expect((await since(app, cursor)).ids).toEqual([slow.id]);
  });

  test('skips nothing when a restore has lost it, even on a second try with a clock that is behind', async () => {
    const app = await newApp();
    const old = await send(app, [open(at(1))]);
    const lost = `${app.appId}-${Date.now() + 3_600_000}`;
    expect((await since(app, lost)).ids).toEqual(old);
    const { ids, cursor } = await since(app, lost);
    expect(ids).toEqual(old);

    const sent = await send(app, [open(at(1))]);
    expect((await since(app, lost)).ids).toEqual([...old, ...sent].sort());
    expect((await since(app, cursor)).ids).toEqual(sent);
  });

  test('still works once the events around it are gone', async () => {
    const app = await newApp();
    await send(app, [open(at(1))]);
    const cursors = [(await since(app, 'start')).cursor];
    for (let round = 0; round < 3; round++) {
      await send(app, [open(at(1))], 'gone');
      cursors.push((await since(app, cursors.at(-1))).cursor);
    }
    await app.api('DELETE', '/devices/gone');
    await app.settle();
    const kept = await send(app, [open(at(1))]);
    for (const cursor of [cursors[3], ...cursors]) expect((await since(app, cursor)).ids).toEqual(kept);
  });

  test('takes ranges and filters, and leaves out what was erased or deleted', async () => {
    const app = await newApp();
    const { cursor } = await since(app, 'start');
    const [a, b] = [
      await send(app, [tap(at(5), { kind: 'A' })]),
      await send(app, [tap(at(1), { kind: 'B' })]),
    ];
    const debug = await send(app, [open(at(1))], { id: 'a', debug: true });
    await send(app, [open(at(1))], 'erased');
    await send(app, [goal(at(1))]);
    await app.api('DELETE', '/devices/erased');
    await app.api('POST', '/deletions', { from: day(1), to: day(1), type: 'goal' });
    await app.settle();
    for (const after of ['start', cursor]) {
      expect((await since(app, after)).ids).toEqual([...a, ...b].sort());
      expect((await since(app, after, { to: day(2) })).ids).toEqual(a);
      expect((await since(app, after, { kind: 'B' })).ids).toEqual(b);
      expect((await since(app, after, { debug: true })).ids).toEqual(debug);
    }
  });

  test("is refused if it is empty, made up or another app's", async () => {
    const [app, other] = await Promise.all([newApp(), newApp()]);
    const { cursor } = await since(other, 'start');
    for (const after of ['', 'null', day(1), `${app.appId}-1`, `${app.appId}-9999999999999`, cursor]) {
      const answer = await app.api('GET', `/events?after=${after}`);
      expect(answer, after).toMatchObject({ status: 422, body: { error: { field: 'after' } } });
    }
  });

  test('pages through shared instants and large snapshots, over several epochs', async () => {
    const app = await newApp();
    const { cursor } = await since(app, 'start');
    const sent = [];
    for (const daysAgo of [1, 2]) {
      for (let list = 0; list < 4; list++) {
        const config = Object.fromEntries(
          [...'abcdefgh'].map((key) => [key, `${daysAgo}${list}`.repeat(250)]),
        );
        const widgets = Array.from({ length: 200 }, (_, index) => ({ kind: `K${index}`, config }));
        sent.push(...(await send(app, [snapshot(at(daysAgo), { widgets }), open(at(daysAgo))], `d${list}`)));
      }
      await since(app, cursor);
    }
    for (const after of ['start', cursor]) expect((await since(app, after)).ids).toEqual(sent.sort());
  });
});

describe('Parquet', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'tessera-parquet-'));
  const duck = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  afterAll(() => {
    duck.closeSync();
    rmSync(folder, { recursive: true });
  });

  const rowsOf = async (query: string) => (await duck.runAndReadAll(query)).getRowObjectsJS();

  function saved(bytes: Uint8Array) {
    const file = join(folder, `${crypto.randomUUID()}.parquet`);
    writeFileSync(file, bytes);
    return `'${file}'`;
  }

  async function download(app: AppClient, path: string) {
    const response = await fetch(`${app.url}/api/v1/apps/${app.appId}${path}`, {
      headers: { authorization: `Bearer ${app.apiKey}` },
    });
    expect(response.headers.get('content-type')).toBe('application/vnd.apache.parquet');
    const file = saved(new Uint8Array(await response.arrayBuffer()));
    const events = (await rowsOf(`from ${file}`)).map((row) => ({
      ...row,
      at: (row.at as Date).toISOString(),
      ...Object.fromEntries(
        ['config', 'widgets', 'controls'].map((name) => [name, JSON.parse(row[name] as string)]),
      ),
    }));
    return { file, events, cursor: response.headers.get('tessera-cursor') };
  }

  test('holds what NDJSON and CSV hold, in typed columns', async () => {
    const app = await newApp();
    const empty = await download(app, '/events?format=parquet&after=start');
    expect(empty.events).toEqual([]);
    const columns = await rowsOf(`describe from ${empty.file}`);
    expect(columns.map((column) => column.column_name)).toEqual(EXPORT_COLUMNS);
    const typed = columns.filter((column) => column.column_type !== 'VARCHAR');
    expect(Object.fromEntries(typed.map((column) => [column.column_name, column.column_type]))).toEqual({
      at: 'TIMESTAMP WITH TIME ZONE',
      config: 'JSON',
      success: 'BOOLEAN',
      value: 'DOUBLE',
      widgets: 'JSON',
      controls: 'JSON',
      count: 'INTEGER',
      seconds: 'DOUBLE',
      traits: 'JSON',
    });

    const id = '="a\\,😀';
    await app.send({ id, platform: 'ios', osVersion: '26.1', appVersion: '2.0', country: 'NO' }, [
      tap(at(7, '12:00:09.007'), {
        kind: '=每日',
        family: 'small',
        region: 'top',
        config: { city: 'Tromsø "N"' },
      }),
      action(at(6), { success: false, surface: 'siri', variant: 'b' }),
      goal(at(5), { value: -9.99, currency: 'NOK' }),
      snapshot(at(4), { widgets: [{ kind: 'A', widgetId: 7, config: { n: 1 } }], controls: [] }),
      activity(at(3), { reference: 'order/7' }),
      refresh(at(2), { count: 59, widgetId: 'w"1' }),
      refresh(at(1)),
    ]);
    await app.send({ id, platform: 'android' }, [view(at(1, '13:00:00'), { seconds: 0.125 })]);
    const lines = await app.exportEvents();
    expect(lines[0]).toMatchObject({ at: at(7, '12:00:09.007'), deviceId: id, count: null });
    expect(lines.slice(-3)).toMatchObject([
      { count: 59, value: null, seconds: null },
      { count: 1, value: null, seconds: null },
      { count: null, value: null, seconds: 0.125 },
    ]);
    expect(Object.keys(lines[0])).toEqual(EXPORT_COLUMNS);
    expect((await download(app, '/events?format=parquet&end=true')).events).toEqual(lines);
    expect((await download(app, `/events?format=parquet&after=${empty.cursor}`)).events).toEqual(lines);

    const device = `/devices/${encodeURIComponent(id)}`;
    const own = (await download(app, `${device}?format=parquet`)).events;
    expect(own).toEqual(lines.map((line) => ({ ...line, debug: false })));
    const rows = parse((await app.api('GET', `${device}?format=csv`)).text, { columns: true });
    expect(Object.keys(rows[0]).slice(-11)).toEqual([
      'country',
      'debug',
      'count',
      'seconds',
      'destination',
      'locale',
      'userId',
      'traits',
      'experiment',
      'currency',
      'reference',
    ]);
    expect(rows[5]).toMatchObject({
      deviceId: `'${id}`,
      widgetId: 'w"1',
      value: '',
      debug: 'false',
      count: '59',
    });
  });
});
