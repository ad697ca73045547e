import type { BenchApp } from './data/apps';
import { deviceDays, type Traffic, trafficOf } from './load/traffic';
import { floorRate, introduce, type Peak, peakResult, tesseraRate } from './peak';
import type { Site } from './site';
import type { Result } from './table';

type RequestSize = 1 | 20;

/** Events to prepare, by the size of a request. A short run needs fewer. */
const PREPARED = { 1: 60_000, 20: 200_000 };
const FULL_SECONDS = 10;
const MIN_SHARE_OF_FLOOR = 0.4;

export const eventsToPrepare = (size: RequestSize, seconds: number): number =>
  PREPARED[size] * Math.min(1, seconds / FULL_SECONDS);

/** Loads on one app. Parts that need the same traffic or peak share it. */
export class Loads<App extends BenchApp = BenchApp> {
  private readonly traffics = new Map<RequestSize, Traffic>();
  private readonly peaks = new Map<RequestSize, Peak>();

  constructor(
    readonly site: Site,
    readonly app: App,
    readonly seconds: number,
  ) {}

  /** From devices that the app knows. */
  async traffic(size: RequestSize): Promise<Traffic> {
    const known = this.traffics.get(size);
    if (known) return known;
    const days = deviceDays(eventsToPrepare(size, this.seconds), size);
    const traffic = await this.site.withServices((services) => trafficOf(services, [this.app], days, size));
    await introduce(this.site, traffic);
    this.traffics.set(size, traffic);
    return traffic;
  }

  async peak(size: RequestSize): Promise<Peak> {
    const peak =
      this.peaks.get(size) ?? (await tesseraRate(this.site, await this.traffic(size), this.seconds));
    this.peaks.set(size, peak);
    return peak;
  }
}

export async function measureIngest(loads: Loads, size: RequestSize): Promise<Result> {
  const peak = await loads.peak(size);
  // The floor comes second, when Tessera has no backlog to take the cores from it.
  const rate = await floorRate(loads.site, await loads.traffic(size), loads.seconds);
  return peakResult(`Events/s at ${size} a request`, peak, { name: 'Floor', rate }, MIN_SHARE_OF_FLOOR);
}
