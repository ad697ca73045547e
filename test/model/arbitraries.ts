// Random fleets and queries. Values come from short lists, so that they collide and sit on the rules' edges.
import fc from 'fast-check';
import { addDays, DAY, dateOf, HOUR, MINUTE, offsetOf, quartersOf, type Unit } from './calendar';
import type { IssuedLink, SentDevice, SentEvent, SentLabels } from './events';
import type { Insight, Question } from './insights';
import { DEVICE_LABELS, measuresOf, METRICS, takes } from './metrics';
import type { Deletion, Query } from './model';

/** Clocks that change at night, at midnight, by half an hour, at a quarter to, and never. */
export const ZONES = [
  'Europe/Berlin',
  'America/Santiago',
  'Australia/Lord_Howe',
  'Pacific/Chatham',
  'Asia/Kathmandu',
];

export const LINKS: { destination: string; labels: SentLabels }[] = [
  {
    destination: 'myapp://stock/AAPL',
    labels: { kind: 'Stocks', region: 'row-1', config: { city: 'Köln' } },
  },
  { destination: 'myapp://stock/*', labels: { kind: 'Stocks', family: 'systemMedium' } },
  { destination: 'https://example.com/order', labels: { kind: 'Order', surface: 'live_activity' } },
  { destination: 'myapp://stock/AAPL', labels: { kind: 'Retired' } },
];

/** The labels as reports spell them. */
const VALUES: Record<string, string[]> = {
  kind: ['Stocks', 'Weather', 'Delivery'],
  surface: ['widget', 'control', 'live_activity'],
  family: ['systemSmall', 'systemMedium'],
  region: ['row-1', 'island'],
  'config.city': ['Köln', 'Oslo'],
  'config.rows': ['3', 'true'],
  variant: ['a', 'b'],
  signature: ['valid', 'unsigned', 'invalid', 'wrong_destination', 'revoked'],
  destination: ['myapp://stock/AAPL', 'myapp://stock/MSFT', 'https://example.com/order'],
  name: ['Refresh', 'purchase'],
  success: ['true', 'false'],
  duration: ['0', '300', '28800'],
  minute: ['0', '480'],
  platform: ['ios', 'android'],
  osVersion: ['18.4', '26.1'],
  appVersion: ['4.1', '4.2'],
  country: ['DE', 'NP'],
  locale: ['de-DE', 'ne'],
  currency: ['EUR', 'SEK', 'GBP'],
  'trait.plan': ['free', 'plus'],
  'trait.seats': ['3', 'true'],
};

/** Pounds have no rate. */
export const MONEY = { currency: 'EUR', rates: { SEK: 0.087 } };

const oneOf = fc.constantFrom;
const valueOf = (dimension: string) => oneOf(...VALUES[dimension]);
const listOf = <T>(item: fc.Arbitrary<T>, minLength: number, maxLength: number) =>
  fc.array(item, { minLength, maxLength, size: 'max' });
const perhaps = <T>(item: fc.Arbitrary<T>) => fc.option(item, { nil: undefined, freq: 3 });

const family = perhaps(oneOf('small', '.systemSmall', 'SYSTEM_MEDIUM', 'systemMedium'));
const config = perhaps(
  fc.record({ city: oneOf('Köln', 'Ko\u0308ln', ' Oslo ', null), rows: oneOf(3, '3', true, null) }),
);
const activityId = oneOf('a1', 'a2', 'a3');
const labels = {
  kind: valueOf('kind'),
  surface: perhaps(valueOf('surface')),
  family,
  region: perhaps(valueOf('region')),
  variant: perhaps(valueOf('variant')),
  config,
  activityId: fc.oneof(fc.constant(undefined), activityId),
};
const entry = fc.record({ kind: valueOf('kind'), family, config });
const list = perhaps(fc.oneof(fc.constant([]), listOf(entry, 1, 3), listOf(entry, 1, 2)));

/** A tapped URL, with `<n>` in place of a token until the links have been issued. */
const url = fc
  .tuple(
    oneOf('myapp://stock/AAPL', 'MYAPP://Stock/%41APL/', 'myapp://stock/MSFT', 'https://example.com/order'),
    oneOf('<0>', '<0>', '<1>', '<1>', '<2>', '<2>', '<3>', '<forged>', ''),
    fc.record(labels),
  )
  .map(
    ([to, token, context]) =>
      `${to}?_tsr=${token}~${Buffer.from(JSON.stringify(context)).toString('base64url')}`,
  );

export function withTokens(event: SentEvent, links: IssuedLink[]): SentEvent {
  // One link's claims under another's signature.
  const forged = links[0].token.replace(/[^.]+$/, links[1].token.split('.')[2]);
  return { ...event, url: event.url?.replace(/<(\w+)>/, (_, link) => links[Number(link)]?.token ?? forged) };
}

const typed = (weight: number, type: string, fields: Record<string, fc.Arbitrary<unknown>> = {}) => ({
  weight,
  arbitrary: fc.record({ id: fc.uuid({ version: 4 }), type: fc.constant(type), ...fields }),
});

// Fractions whose floats do not add up, a refund, less than a millionth, and more than 32 bits.
const goal = {
  name: valueOf('name'),
  value: perhaps(oneOf(0.1, 0.2, 19.99, -4.35, 3e-7, 5_000_000_000.25)),
  currency: perhaps(oneOf('EUR', 'SEK', 'sek', 'GBP')),
};
const exposure = { experiment: oneOf('offer', 'offer', 'holdout'), variant: valueOf('variant') };
const traits = fc.record(
  { plan: oneOf('free', 'plus', ' plus', null), seats: oneOf(3, '3', true, '') },
  { requiredKeys: [] },
);

type UserId = fc.Arbitrary<string | number>;

/** Text ids sort before, among and after the UUIDs. */
const backendId = fc
  .tuple(oneOf('', '#', '7:', 'Order ', 'é'), fc.uuid({ version: 4 }))
  .map((parts) => parts.join(''));

const backendBody = (userId: UserId) =>
  fc.oneof(
    typed(3, 'goal', { id: backendId, userId, ...goal }),
    typed(2, 'identify', { id: backendId, userId, traits }),
    typed(1, 'exposure', { id: backendId, userId, ...exposure }),
  );

const deviceBody = (userId: UserId) =>
  fc.oneof(
    typed(4, 'tap', { url }),
    typed(1, 'tap', labels),
    typed(2, 'action', { ...labels, name: valueOf('name'), success: perhaps(fc.boolean()) }),
    typed(7, 'snapshot', { widgets: list, controls: list }),
    typed(5, 'activity', {
      activityId,
      kind: valueOf('kind'),
      state: oneOf('pending', 'started', 'updated', 'stale', 'ended', 'dismissed'),
    }),
    typed(2, 'open'),
    // Counts on either side of what a byte holds, and at the limit.
    typed(2, 'refresh', {
      ...labels,
      success: perhaps(fc.boolean()),
      count: perhaps(oneOf(1, 2, 59, 255, 256, 10_000)),
    }),
    // Fractions whose floats do not add up, half a millisecond, less than that, and the limit.
    typed(4, 'view', { ...labels, seconds: oneOf(0.1, 0.2, 0.7, 1.005, 0.0625, 0.0004, 12, 86_400) }),
    typed(3, 'goal', goal),
    typed(3, 'identify', { userId, traits: perhaps(traits) }),
    typed(1, 'identify', { userId: fc.constant(null) }),
    typed(3, 'prompt', {
      name: valueOf('name'),
      state: oneOf('shown', 'shown', 'accepted', 'accepted', 'dismissed'),
      kind: perhaps(valueOf('kind')),
    }),
    typed(2, 'exposure', exposure),
  );

/** The zone's last change of clocks that has six weeks of past after it, or else just such a time. */
export function pivotOf(zone: string): number {
  const latest = (Math.floor(Date.now() / DAY) - 45) * DAY;
  for (let time = latest; time > latest - 300 * DAY; time -= DAY) {
    if (offsetOf(zone, time) === offsetOf(zone, latest)) continue;
    while (offsetOf(zone, time) !== offsetOf(zone, latest)) time += 15 * MINUTE;
    return time;
  }
  return latest;
}

/** What a device does in one sitting, under one set of device labels. A backend's has no device. */
export interface Visit {
  device?: SentDevice;
  events: SentEvent[];
}

/** Nobody signs in on a device whose id ends in 1. */
export function visits(zone: string, deviceId: fc.Arbitrary<string>, userId: UserId): fc.Arbitrary<Visit> {
  const pivot = pivotOf(zone);
  const midnights = [-35, -31, -30, -29, -1, 0, 0, 1, 2, 30, 31].map((days) => {
    const date = addDays(dateOf(zone, pivot), days);
    return quartersOf(zone, date, date)[0];
  });
  const start = fc
    .tuple(oneOf(pivot, pivot, pivot, ...midnights), oneOf(0, 0, -1, -5 * MINUTE, HOUR, 9 * HOUR))
    .map(([time, nudge]) => time + nudge);
  const delay = oneOf(0, 0, 1, 1999, 5 * MINUTE, 10 * MINUTE, 10 * MINUTE + 1, 50 * MINUTE);
  const device = fc.record({
    id: deviceId,
    debug: oneOf(undefined, false, false, false, false, true),
    platform: valueOf('platform'),
    osVersion: perhaps(valueOf('osVersion')),
    appVersion: valueOf('appVersion'),
    country: perhaps(valueOf('country')),
    locale: perhaps(valueOf('locale')),
  });
  const visit = (sender: fc.Arbitrary<SentDevice>, body: fc.Arbitrary<{ type: string }>, most: number) =>
    fc.tuple(sender, start, listOf(fc.tuple(body, delay), 1, most)).map(([device, start, events]) => ({
      device,
      events: events
        .filter(([{ type }]) => type !== 'identify' || !device?.id.endsWith('1'))
        .map(([fields, delay]) => {
          const type = fields.type === 'view' && device.platform !== 'android' ? 'refresh' : fields.type;
          return { ...fields, type, at: start + delay } as SentEvent;
        }),
    }));
  return fc.oneof(
    { weight: 6, arbitrary: visit(device, deviceBody(userId), 13) },
    { weight: 1, arbitrary: visit(fc.constant(undefined), backendBody(userId), 5) },
  );
}

/** Asks for every metric that can be cut the chosen way. A `link` filter holds indices into the links. */
export function queries(zone: string): fc.Arbitrary<Query> {
  const pivotDate = dateOf(zone, pivotOf(zone));
  const values = { ...VALUES, link: ['0', '1', '3'] };
  const all = Object.keys(values);
  const ofMetric = (metric: string) => all.filter((dimension) => takes(measuresOf(metric)[0], dimension));

  return oneOf(...METRICS).chain((lead) => {
    const dimension = oneOf(...ofMetric(lead));
    const filter = dimension.chain((name) =>
      fc.tuple(fc.constant(name), listOf(oneOf('', ...values[name], ...values[name]), 1, 3)),
    );
    return fc
      .record({
        unit: oneOf<Unit | undefined>(undefined, 'hour', 'day', 'day', 'week', 'month'),
        days: fc.tuple(oneOf(-40, -30, -1, 0, 1), oneOf(1, 2, 29, 30, 31, 40)),
        hourDays: fc.tuple(oneOf(-1, 0), oneOf(0, 1)),
        splits: listOf(dimension, 0, 3).map((names) => [...new Set(names)]),
        filters: fc.oneof(fc.constant([]), listOf(filter, 1, 2)).map(Object.fromEntries),
        debug: oneOf(false, false, false, false, true),
      })
      .map(({ days, hourDays, ...query }) => {
        const [from, to] = (query.unit === 'hour' ? hourDays : days).map((n) => addDays(pivotDate, n));
        return { ...query, from, to, metrics: metricsFor(query) };
      });
  });
}

/** For each insight, one question that is split and one that is filtered. */
export function questions(zone: string): fc.Arbitrary<[Insight, Question][]> {
  const pivotDate = dateOf(zone, pivotOf(zone));
  // So many days after the pivot have just passed, or just not.
  const edge = Math.min(89, (Date.parse(dateOf(zone, Date.now())) - Date.parse(pivotDate)) / DAY);
  const segment = fc.oneof(oneOf(...DEVICE_LABELS), oneOf('trait.plan', 'trait.seats'));
  const [kind, goal] = [perhaps(valueOf('kind')), perhaps(valueOf('name'))];
  const step = oneOf(
    'prompt',
    'accepted',
    'add',
    'open',
    'tap',
    'action',
    'activity',
    'goal',
    'goal:purchase',
  );
  const own = {
    retention: { kind },
    experiment: { kind: valueOf('kind'), goal },
    goals: { kind, goal, window: oneOf(undefined, 1, 168) },
    funnel: { kind, steps: listOf(step, 2, 4), days: oneOf(undefined, 1, 30, 90) },
    impact: { kind, goal, experiment: exposure.experiment, days: oneOf(undefined, 1, 30, edge) },
  };
  const question = (name: Insight, isSplit: boolean) => {
    const cut = name === 'funnel' ? fc.oneof(segment, segment, fc.constant('name')) : segment;
    const filter = cut.chain((label) =>
      listOf(oneOf('', ...VALUES[label]), 2, 2).map((anyOf) => ({ [label]: anyOf })),
    );
    const asked = fc.record({
      ...own[name],
      from: oneOf(-40, -40, -30, 0).map((days) => addDays(pivotDate, days)),
      to: oneOf(0, 1, 40, 40).map((days) => addDays(pivotDate, days)),
      debug: oneOf(false, false, false, false, false, true),
      ...(isSplit ? { by: cut } : { filters: filter }),
    });
    return fc.tuple(fc.constant(name), asked);
  };
  return fc.tuple(
    ...Object.keys(own).flatMap((name: Insight) => [question(name, true), question(name, false)]),
  );
}

/** `type` is a list to choose from, in which undefined stands for every type. */
export function deletions(zone: string, types: (string | undefined)[]): fc.Arbitrary<Deletion> {
  const pivotDate = dateOf(zone, pivotOf(zone));
  const filter = oneOf('kind', 'surface', 'family', 'config.city', 'appVersion', 'country').chain((name) =>
    fc.tuple(fc.constant(name), listOf(oneOf('', ...VALUES[name], ...VALUES[name]), 1, 2)),
  );
  return fc
    .record({
      days: fc.tuple(oneOf(-40, -30, -1, 0), oneOf(0, 1, 30)),
      type: oneOf(...types),
      filters: listOf(filter, 0, 2).map(Object.fromEntries),
      debug: oneOf(false, false, false, false, true),
    })
    .map(({ days, ...deletion }) => {
      const [from, to] = days.map((n) => addDays(pivotDate, n));
      return { ...deletion, from, to };
    });
}

export function metricsFor({ unit, splits = [], filters = {} }: Partial<Query>): string[] {
  const dimensions = [...splits, ...Object.keys(filters)];
  return METRICS.filter((metric) => {
    // A denominator may stand beside its numerator, however that is cut.
    const [measure] = measuresOf(
      { reportingDevices: 'installedDevices', opens: 'tapShare' }[metric] ?? metric,
    );
    return dimensions.every((name) => takes(measure, name)) && !(unit === 'hour' && 'held' in measure);
  });
}
