// Requests from the simulated fleet, prepared ahead so that making them costs the measurement little.
import type { Services } from '@/server/boot/services';
import type { FleetBatch } from '@/server/demo/fleet';
import { BENCHMARK_FLEET } from '@/server/demo/options';
import { Random } from '@/server/demo/random';
import type { BenchApp } from '../data/apps';
import { signFor, unsignedFleet } from '../data/unsigned-fleet';
import { inParallel } from '../in-parallel';

/** So that no device meets its rate limit when the requests are sent over and over. */
const SINGLES_A_DEVICE = 6;
/** Makes a device busy enough to fill a larger request within a day. */
const INTENSITY_AN_EVENT = 4;

/**
 * The body has slots, which are filled at each sending: `<id>` and `<at>` for each event, and `<pass>`,
 * which is new with each pass through the requests.
 */
export interface Template {
  sdkKey: string;
  body: string;
}

export interface Traffic {
  appIds: number[];
  eventsARequest: number;
  requests: Template[];
  /** One request a device, which makes it known. */
  introductions: Template[];
}

/** A day each of different devices, with about so many events in all. */
export function deviceDays(total: number, eventsARequest: number): FleetBatch[] {
  const batched = eventsARequest > 1;
  const intensity = BENCHMARK_FLEET.intensity * (batched ? eventsARequest * INTENSITY_AN_EVENT : 1);
  const random = new Random(1, 0, 0);
  const chosen = new Map<string, FleetBatch>();
  let left = total;
  for (const { batches } of unsignedFleet({ ...BENCHMARK_FLEET, intensity }).reverse()) {
    for (const { device, events: all } of batches) {
      if (all.length < eventsARequest || chosen.has(device.id)) continue;
      const kept = new Set(shuffled(all, random).slice(0, batched ? eventsARequest : SINGLES_A_DEVICE));
      chosen.set(device.id, { device, events: all.filter((event) => kept.has(event)) });
      if ((left -= kept.size) <= 0) return [...chosen.values()];
    }
  }
  throw new Error(`The fleet is too small for ${total} events at ${eventsARequest} a request.`);
}

/** Deals the devices out to the apps. */
export async function trafficOf(
  services: Pick<Services, 'db' | 'vault' | 'senders'>,
  apps: BenchApp[],
  days: FleetBatch[],
  eventsARequest: number,
): Promise<Traffic> {
  const requests: Template[][] = [];
  const introductions: Template[][] = [];
  await inParallel(4, apps, async ({ id, sdkKey }, index) => {
    const own = days.filter((_, device) => device % apps.length === index);
    const whole = await signFor(services, id, own);
    const parts =
      eventsARequest > 1
        ? whole
        : whole.flatMap(({ device, events }) => events.map((event) => ({ device, events: [event] })));
    introductions[index] = whole.map((batch) => ({ sdkKey, body: bodyOf(batch) }));
    requests[index] = parts.map((batch) => ({ sdkKey, body: bodyOf(batch) }));
  });
  return {
    appIds: apps.map(({ id }) => id),
    eventsARequest,
    requests: shuffled(requests.flat(), new Random(1, 0, 1)),
    introductions: introductions.flat(),
  };
}

function bodyOf({ device, events }: FleetBatch): string {
  return JSON.stringify({
    device,
    events: events.map((event) => ({
      ...event,
      id: '<id>',
      at: '<at>',
      activityId: event.activityId ? `<pass>${event.activityId.slice(8)}` : undefined,
    })),
  });
}

function shuffled<T>(items: T[], random: Random): T[] {
  return items
    .map((item) => ({ item, rank: random.uint32() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}
