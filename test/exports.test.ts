import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { action, activity, at, day, goal, newApp, open, snapshot, tap } from './support';

test('a report as CSV has the rows of the JSON, with formulas as text', async () => {
  const app = await newApp();
  await app.send('a', [
    tap(at(1), { kind: '=HYPERLINK("x")' }),
    tap(at(1), { kind: 'a,\nb', family: 'small' }),
  ]);
  await app.settle();
  const { headers, text } = await app.api('GET', '/report?metrics=taps&by=day,kind,family&format=csv');
  expect(headers.get('content-type')).toBe('text/csv; charset=utf-8');
  expect(text).toBe(
    `day,kind,family,taps\r\n${day(1)},"'=HYPERLINK(""x"")",,1\r\n${day(1)},"a,\nb",systemSmall,1\r\n`,
  );
});

test('events come out with their labels, as NDJSON and as CSV, and never with the URL', async () => {
  const app = await newApp();
  const link = await app.issueLink({ destination: 'myapp://a', kind: '=每日', config: { city: 'Oslo' } });
  const events = [
    tap(at(5), { url: `${link.url}&email=private#private` }),
    action(at(4), { success: false, surface: 'siri' }),
    goal(at(3), { value: -9.99 }),
    snapshot(at(2), { widgets: [{ kind: 'A', widgetId: 7, config: { n: 1 } }], controls: [] }),
    activity(at(1)),
  ];
  await app.send({ id: 'phone', osVersion: '26.1' }, events);

  const exported = await app.exportEvents();
  expect(exported).toMatchObject(
    events.map(({ id, type }) => ({ id, type, deviceId: 'phone', osVersion: '26.1' })),
  );
  expect(exported).toMatchObject([
    { at: at(5, '12:00:00.000'), kind: '=每日', config: { city: 'Oslo' }, link: link.id, signature: 'valid' },
    { name: 'Refresh', success: false, surface: 'siri' },
    { name: 'purchase', value: -9.99 },
    { widgets: [{ kind: 'A', widgetId: '7', config: { n: '1' } }], controls: [] },
    { kind: 'Delivery', activityId: 'a1', state: 'started' },
  ]);
  expect(JSON.stringify(exported)).not.toContain('private');

  const { text } = await app.api('GET', '/events?format=csv');
  expect(parse(text, { columns: true })).toMatchObject([
    { id: events[0].id, kind: "'=每日", config: '{"city":"Oslo"}', value: '' },
    { success: 'false' },
    { value: '-9.99' },
    { controls: '[]' },
    { state: 'started' },
  ]);
});

test('an export holds each event once, even when thousands share an instant', async () => {
  const app = await newApp();
  const events = Array.from({ length: 4000 }, (_, index) => open(at(1, `12:00:00.00${index % 3}`)));
  await Promise.all([0, 1000, 2000, 3000].map((from) => app.send('a', events.slice(from, from + 1000))));
  const idsOf = (list) => list.map(({ id }) => id).sort();
  expect(idsOf(await app.exportEvents())).toEqual(idsOf(events));
});

test('an export is open at an end that is not given, and takes a range of any length', async () => {
  const app = await newApp();
  await app.send('a', [tap(at(300), { kind: 'Old' }), tap(at(1), { kind: 'New' })]);
  const kinds = async (params) => (await app.exportEvents(params)).map(({ kind }) => kind).join();

  expect(await kinds({})).toBe('Old,New');
  expect(await kinds({ to: day(2) })).toBe('Old');
  expect(await kinds({ from: day(2) })).toBe('New');
  expect(await kinds({ from: '1970-01-01', to: '9999-12-31' })).toBe('Old,New');
  expect((await app.api('GET', `/events?from=${day(1)}&to=${day(2)}`)).status).toBe(422);
});

test('a locale has one spelling in exports, filters and splits, and a malformed one costs no event', async () => {
  const app = await newApp();
  const sent = ['de_DE', 'de-de', 'sv', { language: 'de' }, 'x'.repeat(5000)];
  for (const [index, locale] of sent.entries())
    await app.send({ id: `d${index}`, locale }, [tap(at(9 - index))]);

  expect((await app.exportEvents()).map(({ locale }) => locale)).toEqual([
    'de-DE',
    'de-DE',
    'sv',
    null,
    null,
  ]);
  expect((await app.report({ metrics: 'taps', by: 'locale', locale: ['DE_de', 'sv'] })).rows).toEqual([
    { locale: 'de-DE', taps: 2 },
    { locale: 'sv', taps: 1 },
  ]);
});

test("an export takes the report's filters", async () => {
  const app = await newApp();
  await app.send({ id: 'a', country: 'DE' }, [
    tap(at(3), { kind: 'A', family: 'small' }),
    tap(at(2), { kind: 'B' }),
  ]);
  await app.send('b', [tap(at(1), { kind: 'C', config: { city: 'Oslo' } })]);
  await app.send({ id: 'c', debug: true }, [tap(at(1), { kind: 'D' })]);
  const kinds = async (params) => (await app.exportEvents(params)).map(({ kind }) => kind).join();

  expect(await kinds({})).toBe('A,B,C');
  expect(await kinds({ from: day(2), to: day(2) })).toBe('B');
  expect(await kinds({ kind: ['A', 'C'] })).toBe('A,C');
  expect(await kinds({ family: 'SMALL', country: 'de' })).toBe('A');
  expect(await kinds({ 'config.city': 'Oslo' })).toBe('C');
  expect(await kinds({ debug: true })).toBe('D');
  expect((await app.api('GET', '/events?knd=A')).status).toBe(422);
});

test('an erased device leaves reports and exports as if it had never existed', async () => {
  const id = 'erased/ü 1';
  const history = [
    snapshot(at(3), { widgets: [{ kind: 'A' }] }),
    snapshot(at(2), { widgets: [{ kind: 'B' }] }),
    ...[tap, open, action, activity].map((make) => make(at(2))),
    activity(at(1), { state: 'dismissed' }),
  ];
  const metrics =
    'taps,tapDevices,actions,activeDevices,installedDevices,reportingDevices,adds,removals,activitiesStarted,activitiesDismissed';
  const everything = async (app) => {
    const { rows, totals } = await app.report({ metrics, by: 'day', from: day(3), to: day(1) });
    return { rows, totals, events: await app.exportEvents(), debug: await app.exportEvents({ debug: true }) };
  };
  const [app, twin, other] = await Promise.all([newApp(), newApp(), newApp()]);
  await Promise.all([app.send('kept', history), twin.send('kept', history), other.send(id, history)]);
  await app.send(
    id,
    history.map((event) => ({ ...event, id: crypto.randomUUID() })),
  );
  await app.send({ id, debug: true }, [open(at(1))]);
  expect((await everything(app)).totals).toMatchObject({ taps: 2, installedDevices: 2, removals: 2 });

  expect((await app.api('DELETE', `/devices/${encodeURIComponent(id)}`)).status).toBe(202);
  expect(await everything(app)).toEqual(await everything(twin));
  expect(await other.exportEvents()).toHaveLength(7);
  expect((await app.api('DELETE', '/devices/unknown')).status).toBe(202);

  // Should it send again, its next list is a baseline.
  await app.send(id, [snapshot(at(1), { widgets: [{ kind: 'C' }] })]);
  expect((await everything(app)).totals).toMatchObject({ taps: 1, installedDevices: 2, adds: 1 });
});
