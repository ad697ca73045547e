import { describe, expect, test } from 'vitest';
import { MAX_EVENTS } from '@/server/model/event';
import { Zone } from '@/server/platform/time/zone';
import { EXPERIMENT, NEW_KIND } from './catalogue';
import { simulateFleet } from './fleet';
import { BENCHMARK_FLEET, type FleetOptions, SAMPLE_FLEET } from './options';

const END = Date.parse('2026-11-10T11:30:00Z');

function run(changes: Partial<FleetOptions> = {}) {
  const options = { ...SAMPLE_FLEET, devices: 150, end: END, links: [], ...changes };
  return [...simulateFleet(options)].flatMap(({ day, batches }) =>
    [...batches].map((batch) => ({ day, ...batch })),
  );
}

const eventsOf = (batches: ReturnType<typeof run>) =>
  batches.flatMap(({ device, events }) => events.map((event) => ({ ...event, device })));

const distinct = <T>(items: T[]) => new Set(items.filter(Boolean)).size;

test('a seed always gives the same fleet, and another seed a different one', () => {
  expect(JSON.stringify(run())).toBe(JSON.stringify(run()));
  const ids = new Set(eventsOf(run()).map(({ id }) => id));
  expect(eventsOf(run({ seed: 2 })).filter(({ id }) => ids.has(id))).toEqual([]);
});

test('each body holds one local day of one device, in order and never past the end', () => {
  // The clocks go back in this zone during these days.
  const zone = Zone.named('Europe/Berlin');
  const batches = run({ timezone: zone.name });
  const days = batches.map(({ day }) => day);
  expect(days).toEqual(days.toSorted((a, b) => a - b));
  expect([days[0], days.at(-1)]).toEqual([zone.dayOf(END) - 89, zone.dayOf(END)]);
  expect(distinct(batches.map(({ day, device }) => day + device.id))).toBe(batches.length);
  for (const { day, events } of batches) {
    const times = events.map(({ at }) => Date.parse(at));
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(new Set(times.map((time) => zone.dayOf(time)))).toEqual(new Set([day]));
    expect(times.at(-1)).toBeLessThan(END);
  }
});

test('ids are distinct version 7 UUIDs that begin with their time', () => {
  const events = eventsOf(run());
  expect(distinct(events.map(({ id }) => id))).toBe(events.length);
  for (const { id, at } of events) {
    expect(id).toMatch(/^[\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    expect(parseInt(id.slice(0, 13).replace('-', ''), 16)).toBe(Date.parse(at));
  }
});

test('intensity multiplies events, and leaves devices and their widgets alone', () => {
  const [idle, quiet, busy] = [0, 0.5, 5].map((intensity) =>
    eventsOf(run({ intensity })).filter(({ type }) => type !== 'refresh' && type !== 'view'),
  );
  const ratio = (busy.length - idle.length) / (quiet.length - idle.length);
  expect(ratio).toBeGreaterThan(9);
  expect(ratio).toBeLessThan(11);

  const changesOfLists = (events: typeof idle) => {
    const latest = new Map<string, string>();
    return events.flatMap((event) => {
      if (event.type !== 'snapshot') return [];
      const lists = JSON.stringify([event.widgets, event.controls]);
      const changed = latest.get(event.device.id) !== lists;
      latest.set(event.device.id, lists);
      return changed ? { at: event.at, device: event.device, lists } : [];
    });
  };
  expect(changesOfLists(idle).length).toBeGreaterThan(150);
  expect(changesOfLists(busy)).toEqual(changesOfLists(idle));
});

test.each([0.2, 1, 5])(
  'at intensity %d a widget reloads 40 to 70 times a day, in one event and tallies',
  (intensity) => {
    const wholeDays = run({ intensity }).filter(({ day }) => day < Zone.named('UTC').dayOf(END));
    // Only on Android does each widget have labels of its own.
    const widgetDays = wholeDays.flatMap(({ events }) =>
      ['1', '2', '3', '4']
        .map((id) => events.filter(({ type, widgetId }) => type === 'refresh' && widgetId === id))
        .filter((refreshes) => refreshes.length > 0),
    );
    const reloads = widgetDays.map(([first, ...tallies]) => {
      expect(first.count).toBeUndefined();
      return tallies.reduce((sum, { count }) => sum + Number(count), 1);
    });
    expect(Math.min(...reloads)).toBe(40);
    expect(Math.max(...reloads)).toBe(70);
    expect(Math.min(...widgetDays.map(({ length }) => length))).toBe(2);
  },
);

test('users add events with ids of their own, and change only the devices that they add a widget to', () => {
  const [plain, withUsers] = [eventsOf(run()), eventsOf(run({ users: true }))];
  const ids = new Set(withUsers.map(({ id }) => id));
  expect(ids.size).toBe(withUsers.length);
  const persuaded = withUsers.filter(({ state }) => state === 'accepted').map(({ device }) => device.id);
  expect(plain.filter(({ id, device }) => !ids.has(id) && !persuaded.includes(device.id))).toEqual([]);
  const signIns = withUsers.filter(({ type }) => type === 'identify');
  expect(distinct(signIns.map(({ userId }) => userId))).toBeLessThan(signIns.length);
  expect(signIns.length).toBeLessThan(distinct(plain.map(({ device }) => device.id)));
});

test('a day that is too busy for one request is split', () => {
  const sizes = run({ devices: 10, days: 2, intensity: 1000 }).map(({ events }) => events.length);
  expect(Math.max(...sizes)).toBe(MAX_EVENTS);
});

test("the benchmark's fleet has the cardinalities that it names", () => {
  const events = eventsOf(run({ ...BENCHMARK_FLEET, devices: 25_000, intensity: 0 }));
  const widgets = events.flatMap((event) => event.widgets ?? []);
  expect(distinct(widgets.map(({ kind }) => kind))).toBe(8);
  expect(distinct(widgets.map(({ family }) => family))).toBe(7 + 6);
  expect(distinct(widgets.map(({ config }) => config?.city))).toBeGreaterThan(480);
  expect(distinct(events.map(({ device }) => device.appVersion))).toBe(20);
  expect(distinct(events.map(({ device }) => device.country))).toBe(60);
});

test('options out of range are refused by name', () => {
  expect(() => run({ kinds: 9 })).toThrow('kinds must be a whole number from 1 to 8');
  expect(() => run({ intensity: NaN })).toThrow('intensity');
});

describe('the sample', () => {
  const events = eventsOf(run({ devices: SAMPLE_FLEET.devices }));

  test('has its new kind only from the release that brings it', () => {
    const versions = events.flatMap(({ widgets, device }) =>
      widgets?.some(({ kind }) => kind === NEW_KIND) ? device.appVersion : [],
    );
    expect(new Set(versions)).toEqual(new Set(['4.3.0', '4.4.0', '4.5.0']));
  });

  test('has a few views, from some of the Android 16 devices, one for a widget and hour', () => {
    const views = events.filter(({ type }) => type === 'view');
    expect(new Set(views.map(({ device }) => `${device.platform} ${device.osVersion}`))).toEqual(
      new Set(['android 16']),
    );
    const able = events.filter(({ type, device }) => type === 'refresh' && device.osVersion === '16');
    const devicesOf = (some: typeof events) => distinct(some.map(({ device }) => device.id));
    expect(devicesOf(views)).toBeLessThan(0.8 * devicesOf(able));
    expect(distinct(views.map(({ device, widgetId, at }) => device.id + widgetId + at.slice(0, 13)))).toBe(
      views.length,
    );
    expect(views.length).toBeLessThan(0.04 * events.length);
  });

  test('has an experiment whose second arm converts clearly better', () => {
    const exposed = new Map<string, unknown>();
    const converted = new Set<string>();
    for (const event of events) {
      if (event.type === 'refresh' && event.variant) exposed.set(event.device.id, event.variant);
      if (
        event.type === 'tap' &&
        event.url?.startsWith('wayfare://forecast/') &&
        exposed.has(event.device.id)
      )
        converted.add(event.device.id);
    }
    const [first, second] = EXPERIMENT.arms.map(({ variant }) => {
      const devices = [...exposed.keys()].filter((id) => exposed.get(id) === variant);
      return devices.filter((id) => converted.has(id)).length / devices.length;
    });
    expect(second - first).toBeGreaterThan(0.25);
  });
});
