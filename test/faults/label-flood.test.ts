// A bad release sends tens of megabytes of distinct values of one label.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  action,
  type AppClient,
  at,
  day,
  newApp,
  open,
  queryString,
  snapshot,
  startServer,
  tap,
  type TestServer,
} from '../support';
import { SOON, times } from './load';

let server: TestServer;
beforeAll(async () => void (server = await startServer()));
afterAll(() => server.stop());

/** Three bytes a character, so that few events make a flood. */
const unique = (number: number, length: number) => `${number}`.padEnd(length, '東');
const ask = (app: AppClient, params) => app.api('GET', `/report?${queryString(params)}`);
const rowsOf = async (app: AppClient, params) => (await app.report(params)).rows;

describe('a flood of regions and action names', () => {
  const [DEVICES, EACH] = [60, 500];
  const FLOOD = DEVICES * EACH;
  let app: AppClient;

  beforeAll(async () => {
    app = await newApp({ server });
    const ios = { platform: 'ios', appVersion: '1.1' };
    for (let device = 0; device < DEVICES; device++) {
      const labels = (index: number) => ({
        kind: 'Stocks',
        variant: 'ab'[index % 2],
        text: unique(device * EACH + index, 200),
      });
      const events = times(EACH, labels).flatMap(({ text, ...rest }) => [
        tap(at(20), { ...rest, region: text }),
        action(at(20), { ...rest, name: text }),
      ]);
      await app.send({ id: `d${device}`, ...ios }, events);
    }
    await app.send({ id: 'android', platform: 'android' }, [
      tap(at(20), { kind: 'News', region: 'row-1' }),
      tap(at(1), { kind: 'News', region: 'row-1' }),
    ]);
    await app.settle();
  }, 120_000);

  async function expectOtherReportsToAnswer() {
    const metrics = 'taps,tapDevices';
    expect(await rowsOf(app, { metrics, by: 'variant' })).toEqual([
      { variant: 'a', taps: FLOOD / 2, tapDevices: DEVICES },
      { variant: 'b', taps: FLOOD / 2, tapDevices: DEVICES },
      { variant: null, taps: 2, tapDevices: 1 },
    ]);
    expect(await rowsOf(app, { metrics, by: 'link' })).toEqual([
      { link: null, taps: FLOOD + 2, tapDevices: DEVICES + 1 },
    ]);
    expect(await rowsOf(app, { metrics, by: 'kind', platform: 'ios' })).toEqual([
      { kind: 'Stocks', taps: FLOOD, tapDevices: DEVICES },
    ]);
    expect(await rowsOf(app, { metrics, by: 'region', kind: 'News' })).toEqual([
      { region: 'row-1', taps: 2, tapDevices: 1 },
    ]);
    expect(await rowsOf(app, { metrics: 'actions,actionDevices,failedActions', by: 'kind' })).toEqual([
      { kind: 'Stocks', actions: FLOOD, actionDevices: DEVICES, failedActions: 0 },
    ]);
  }

  test('breaks no report that does not split by them', expectOtherReportsToAnswer);

  test('can be paged through, and days outside it answer', async () => {
    expect(await app.report({ metrics: 'taps', by: 'region', limit: 1 })).toMatchObject({
      rows: [{ region: 'row-1', taps: 2 }],
      meta: { totalRows: FLOOD + 1 },
    });
    expect(await rowsOf(app, { metrics: 'taps', by: 'region', from: day(19) })).toEqual([
      { region: 'row-1', taps: 1 },
    ]);
  });

  test('breaks none once its day is closed', async () => {
    await app.update({ retentionDays: 5 });
    await expect
      .poll(async () => (await ask(app, { metrics: 'taps', source: 'raw' })).status, SOON)
      .toBe(422);
    await expectOtherReportsToAnswer();
  });
});

describe('a flood of snapshot configurations, 60 days ago', () => {
  const DEVICES = 64;
  let app: AppClient;
  const widget = (config: object) => ({ kind: 'Weather', config });

  beforeAll(async () => {
    app = await newApp({ server });
    const oslo = (daysAgo: number) => snapshot(at(daysAgo), { widgets: [widget({ city: 'Oslo' })] });
    for (let device = 0; device < DEVICES; device++) {
      const flood = times(200, (index) =>
        widget({ city: unique(device * 200 + index, 500), units: 'metric' }),
      );
      await app.send({ id: `d${device}`, platform: 'ios', country: 'NO' }, [
        oslo(70),
        snapshot(at(60), { widgets: flood }),
        // Half of the devices get the mended release, and the others go silent.
        ...(device % 2 ? [oslo(58), open(at(1))] : []),
      ]);
    }
    await app.settle();
  }, 120_000);

  const metrics = 'installedDevices';

  test('answers by the same key before, during and after it', async () => {
    const by = 'config.city';
    expect(await rowsOf(app, { metrics, by, from: day(0) })).toEqual([
      { [by]: 'Oslo', installedDevices: DEVICES / 2 },
    ]);
    expect(await rowsOf(app, { metrics, by: `day,${by}`, from: day(62), to: day(61) })).toEqual(
      [62, 61].map((daysAgo) => ({ day: day(daysAgo), [by]: 'Oslo', installedDevices: DEVICES })),
    );
    const during = await app.report({ metrics, by, from: day(60), to: day(60), limit: 1 });
    expect(during).toMatchObject({
      totals: { installedDevices: DEVICES },
      meta: { totalRows: DEVICES * 200 },
    });
  });

  test('leaves its own days to answer by another key, or by labels that are stored with it', async () => {
    const days = { from: day(61), to: day(58) };
    expect(await rowsOf(app, { metrics, by: 'day', 'config.units': 'metric', ...days })).toEqual(
      [0, DEVICES, DEVICES, DEVICES / 2].map((installedDevices, index) => ({
        day: day(61 - index),
        installedDevices,
      })),
    );
    expect(await rowsOf(app, { metrics, by: 'kind,appVersion,country', ...days })).toEqual([
      { kind: 'Weather', appVersion: null, country: 'NO', installedDevices: DEVICES },
    ]);
  });
});
