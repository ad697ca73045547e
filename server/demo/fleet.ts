import { MAX_EVENTS } from '@/server/model/event';
import { type Day, mondayOf } from '@/server/platform/time/days';
import { Zone } from '@/server/platform/time/zone';
import { daysOfChange, type Device, type DeviceLabels, deviceOf, labelsOn } from './device';
import { DeviceDay, type FleetEvent, MOMENTS_A_DAY, type Today } from './device-day';
import type { FleetOptions } from './options';
import { type BackendBatch, People } from './people';
import { Random } from './random';
import { buildWorld, type World } from './world';

/** From Monday. People travel, and look at the weather, towards the weekend. */
const WEEK = [0.95, 0.88, 0.9, 1.02, 1.28, 1.16, 0.81];

/** A request body for `POST /api/v1/events`. */
export interface FleetBatch {
  device: DeviceLabels;
  events: FleetEvent[];
}

export interface FleetDay {
  day: Day;
  /** Made as they are read, once. Days may be read in any order, or skipped. */
  batches: Iterable<FleetBatch>;
  /** Likewise. There are none without the option `users`. */
  backend: Iterable<BackendBatch>;
}

/** The little that is kept of each device: enough to pass over it on a day when it does nothing. */
interface Roster {
  from: Uint16Array;
  until: Uint16Array;
  keenness: Float32Array;
  /** 1 if it ever has a widget. */
  hasWidgets: Uint8Array;
  /** For each day, the devices that must send a snapshot. */
  changed: Set<number>[];
  people: People;
}

/** A simulated app's traffic, oldest day first. The same options always give the same events. */
export function* simulateFleet(options: FleetOptions): Generator<FleetDay> {
  const world = buildWorld(options);
  const roster = enrol(world);
  const zone = Zone.named(world.timezone);
  const firstDay = zone.dayOf(world.end) - world.days + 1;
  for (let index = 0; index < world.days; index++) {
    const day = firstDay + index;
    const [start, next] = [zone.startOf(day), zone.startOf(day + 1)];
    const today = { index, start, length: next - start, cutoff: Math.min(next, world.end) };
    const weather = new Random(world.seed, -1, index).around(1, 0.05);
    const pace = MOMENTS_A_DAY * world.intensity * (WEEK[day - mondayOf(day)] ?? 1) * weather;
    yield {
      day,
      batches: batchesOf(world, roster, today, pace),
      backend: roster.people.backendBatchesOn(today),
    };
  }
}

function enrol(world: World): Roster {
  const roster: Roster = {
    from: new Uint16Array(world.devices),
    until: new Uint16Array(world.devices),
    keenness: new Float32Array(world.devices),
    hasWidgets: new Uint8Array(world.devices),
    changed: Array.from({ length: world.days }, () => new Set()),
    people: new People(world),
  };
  for (let index = 0; index < world.devices; index++) {
    const device = deviceIn(world, roster, index);
    roster.from[index] = device.from;
    roster.until[index] = Math.min(device.until, world.days);
    roster.keenness[index] = device.keenness;
    roster.hasWidgets[index] = Number(device.widgets.length > 0);
    for (const day of daysOfChange(device)) roster.changed[day]?.add(index);
  }
  return roster;
}

function deviceIn(world: World, { people }: Roster, index: number): Device {
  const [device, prompted] = [deviceOf(world, index), people.prompted.get(index)];
  if (prompted) device.widgets.push(prompted);
  return device;
}

function* batchesOf(world: World, roster: Roster, today: Today, pace: number): Generator<FleetBatch> {
  for (let index = 0; index < world.devices; index++) {
    if (today.index < (roster.from[index] ?? 0) || today.index >= (roster.until[index] ?? 0)) continue;
    // A stream of its own, so that intensity does not move the time of a change.
    const luck = new Random(world.seed, index, 2 * today.index);
    const moments = luck.count(pace * (roster.keenness[index] ?? 0));
    const withRefreshes = roster.hasWidgets[index] === 1 && luck.chance(world.intensity);
    const changed = roster.changed[today.index]?.has(index) ?? false;
    if (moments === 0 && !changed && !withRefreshes) continue;

    const device = deviceIn(world, roster, index);
    const random = new Random(world.seed, index, 2 * today.index + 1);
    const events = new DeviceDay(world, device, today, random, changed).play(moments, withRefreshes);
    while (events.length > 0)
      yield { device: labelsOn(world, device, today.index), events: events.splice(0, MAX_EVENTS) };
  }
  yield* roster.people.batchesOn(today);
}
