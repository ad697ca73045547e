import type { LinkView } from '@/server/links/link-view';

export interface FleetOptions {
  seed: number;
  devices: number;
  days: number;
  /** Unix milliseconds. The last day is the one that holds this instant, and no event comes after it. */
  end: number;
  /** The zone of the days and of the daily rhythm. */
  timezone: string;
  /** Widget kinds, up to 8. Controls and Live Activities have kinds of their own besides. */
  kinds: number;
  /** Values of `config.city`, a few of them far more common than the rest. */
  configValues: number;
  appVersions: number;
  /** Up to 60. */
  countries: number;
  /**
   * Multiplies how much each device does. The devices, their labels and their widgets stay the same,
   * and so do the snapshots that announce a device or a change of its widgets. A widget reloads 40 to 70
   * times a day at any intensity. Below 1, only that share of a device's days report their reloads and views.
   */
  intensity: number;
  /**
   * Adds users with plans, their orders, and a randomised test of a prompt, none of which depends on `intensity`. Only
   * a device whose user adds the widget that was offered does anything else differently.
   */
  users?: boolean;
  /** The issued `linksToIssue(options)`. A tap whose link is missing goes unsigned. */
  links: Pick<LinkView, 'destination' | 'token'>[];
}

export type FleetPreset = Omit<FleetOptions, 'end' | 'links'>;

export const SAMPLE_FLEET: FleetPreset = {
  seed: 1,
  devices: 1100,
  days: 90,
  timezone: 'UTC',
  kinds: 5,
  configValues: 16,
  appVersions: 6,
  countries: 14,
  intensity: 1,
};

/** About ten million events. */
export const BENCHMARK_FLEET: FleetPreset = {
  seed: 1,
  devices: 100_000,
  days: 90,
  timezone: 'UTC',
  kinds: 8,
  configValues: 500,
  appVersions: 20,
  countries: 60,
  intensity: 1.1,
};
