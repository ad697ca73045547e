// One device or user that sends far too much. Work that pairs its events with each other would grow with their square.
import assert from 'node:assert';
import { randomUUID } from 'node:crypto';
import type { Goals } from '@/server/analytics/insights/goals';
import { MAX_EVENTS } from '@/server/model/event';
import { DAY } from '@/server/platform/time/days';
import { Client } from './client';
import { type BenchApp, newApp } from './data/apps';
import { inParallel } from './in-parallel';
import type { Site } from './site';
import { count, duration, type Result, timed, times } from './table';

const GROWTH = 10;
/** Linear, with room for noise. */
const MAX_TIMES = 12;
const IN_FLIGHT = 32;
const SPAN_MS = 20 * DAY;

interface Habit {
  eventOf(index: number): object;
  /** By default one device sends them all. */
  eventsADevice?: number;
  /** Asks the reports that rest on the order of these events, and checks them. */
  check(client: Client<BenchApp>, events: number): Promise<void>;
}

const HABITS: Record<string, Habit> = {
  'taps and goals of one device': {
    eventOf: (index) =>
      index % 2 === 0
        ? { type: 'tap', kind: 'Clock', surface: 'widget' }
        : { type: 'goal', name: 'Purchase' },
    async check(client, events) {
      assert.strictEqual((await client.json<Goals>('/insights/goals')).totals.goals, events / 2);
    },
  },
  'snapshots of one device, each with a new config': {
    eventOf: (index) => ({
      type: 'snapshot',
      widgets: [{ kind: 'Clock', family: 'systemSmall', config: { updatedAt: String(index) } }],
    }),
    async check(client, events) {
      const { rows } = await client.report('metrics=installedDevices&by=config.updatedAt');
      assert.deepStrictEqual(rows, [{ 'config.updatedAt': String(events - 1), installedDevices: 1 }]);
    },
  },
  'updates and taps of one activity': {
    eventOf: (index) => ({
      ...(index % 2 === 0
        ? { type: 'activity', state: 'updated' }
        : { type: 'tap', surface: 'live_activity' }),
      kind: 'Delivery',
      activityId: 'endless',
    }),
    async check(client, events) {
      const { totals } = await client.report('metrics=activitiesStarted,activityTaps');
      assert.deepStrictEqual(totals, { activitiesStarted: 1, activityTaps: events / 2 });
    },
  },
  'changes of a trait, from one user with a device for every ten': {
    eventsADevice: 10,
    eventOf: (index) =>
      index % 2 === 0 ? { type: 'open' } : { type: 'identify', userId: 'u', traits: { visit: index } },
    async check(client, events) {
      const { rows, totals } = await client.report('metrics=opens,activeUsers&by=trait.visit');
      assert.deepStrictEqual(totals, { opens: events / 2, activeUsers: 1 });
      assert(rows.some((row) => row['trait.visit'] === String(events - 1)));
    },
  },
};

/** From the first request until a new app's reports are current and answered. */
async function timeOf(site: Site, habit: Habit, size: number): Promise<number> {
  const client = new Client(await site.server(), await site.withServices(newApp));
  const start = Date.now() - SPAN_MS;
  const events = Array.from({ length: size }, (_, index) => ({
    id: randomUUID(),
    at: start + Math.floor((index * SPAN_MS) / size),
    ...habit.eventOf(index),
  }));
  const { ms } = await timed(async () => {
    const step = habit.eventsADevice ?? MAX_EVENTS;
    const starts = Array.from({ length: size / step }, (_, index) => index * step);
    await inParallel(habit.eventsADevice ? IN_FLIGHT : 1, starts, (first) =>
      client.send({
        device: { id: `device-${habit.eventsADevice ? first : 0}` },
        events: events.slice(first, first + step),
      }),
    );
    await client.settle();
    await habit.check(client, size);
  });
  return ms;
}

/** Ten times `size` must fit in the requests that a device may make in a minute. */
export async function* measureOneDevice(site: Site, size: number): AsyncGenerator<Result> {
  for (const [name, habit] of Object.entries(HABITS)) {
    // A cold first run would flatter the ratio.
    await timeOf(site, habit, size);
    const [few, many] = [await timeOf(site, habit, size), await timeOf(site, habit, GROWTH * size)];
    yield {
      measure: `${count(GROWTH * size)} ${name}`,
      tessera: duration(many),
      beside: `A tenth of them ${duration(few)}`,
      figure: `${times(many / few)} the time`,
      target: `≤ ${MAX_TIMES}×`,
      met: many <= MAX_TIMES * few,
    };
  }
}
