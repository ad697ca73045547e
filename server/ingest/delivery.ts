import type { Grouping } from '@/server/platform/group-commit';
import type { SentToken } from '@/server/push/tokens';
import type { NewEvent } from './new-event';

/** The sound events of one request. */
export interface Delivery {
  appId: number;
  /** The Citus shard that holds the app, or null on plain Postgres. */
  shard: number | null;
  deviceId: string;
  debug: boolean;
  simulated: boolean;
  /** `DeviceLabels` as JSON. */
  deviceLabels: string;
  events: NewEvent[];
  pushTokens: SentToken[];
}

/** Weights are in characters of label text, plus this for each event. */
const EVENT_WEIGHT = 250;
const MAX_WEIGHT_AN_APP = 16_000_000;

/** Deliveries share a commit whatever their apps. On Citus, each shard has its own. */
export const DELIVERY_GROUPING: Grouping<Delivery> = {
  partitionOf: ({ shard }) => shard,
  // With two, one group gathers and travels while the other waits for the disk.
  commitsAPartition: 2,
  weigh: ({ events, pushTokens }) =>
    events.reduce((sum, event) => sum + EVENT_WEIGHT + event.labels.length, EVENT_WEIGHT * pushTokens.length),
  maxWeight: { commit: 8000 * EVENT_WEIGHT, app: MAX_WEIGHT_AN_APP, all: 3 * MAX_WEIGHT_AN_APP },
  whenFull: 'Too many events are waiting. Send these again shortly.',
};
