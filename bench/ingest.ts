import type { BenchApp } from './data/apps';
import { deviceDays, fromNewDevices, type Traffic, trafficOf } from './load/traffic';
import { floorRate, introduce, tesseraRate } from './peak';
import type { Site } from './site';
import { type Result, shareOf } from './table';

/** Events to prepare, by the size of a request. A short run needs fewer. */
const PREPARED = { 1: 60_000, 20: 200_000 };
const FULL_SECONDS = 12;

export const eventsToPrepare = (eventsARequest: 1 | 20, seconds: number): number =>
  PREPARED[eventsARequest] * Math.min(1, seconds / FULL_SECONDS);

/** Traffic whose devices and labels the app knows. */
export async function knownTraffic(
  site: Site,
  app: BenchApp,
  eventsARequest: 1 | 20,
  seconds: number,
): Promise<Traffic> {
  const days = deviceDays(eventsToPrepare(eventsARequest, seconds), eventsARequest);
  const traffic = await site.withServices((services) => trafficOf(services, [app], days, eventsARequest));
  await introduce(site, traffic);
  return traffic;
}

export async function* measureSingles(site: Site, app: BenchApp, seconds: number): AsyncGenerator<Result> {
  const traffic = await knownTraffic(site, app, 1, seconds);
  const floor = { name: 'Floor', rate: await floorRate(site, traffic, seconds) };
  yield shareOf('Events/s at 1 a request', await tesseraRate(site, traffic, seconds), floor, 0.5);
  // The floor keeps no devices, so new ones make no difference to it.
  const rate = await tesseraRate(site, fromNewDevices(traffic), seconds);
  yield shareOf('Events/s at 1 a request, 90% from new devices', rate, floor, 0.35);
}

export async function* measureBatches(site: Site, app: BenchApp, seconds: number): AsyncGenerator<Result> {
  const traffic = await knownTraffic(site, app, 20, seconds);
  const floor = { name: 'Floor', rate: await floorRate(site, traffic, seconds) };
  yield shareOf('Events/s at 20 a request', await tesseraRate(site, traffic, seconds), floor, 0.5);
}
