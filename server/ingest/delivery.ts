import type { Grouping } from '@/server/platform/group-commit';
import type { ActivityChange } from '@/server/push/store-activities';
import type { SentToken } from '@/server/push/tokens';
import type { NewEvent } from './new-event';
import type { Batch } from './schema';

export interface EventLine {
  id: string;
  /** The event with its device, as JSON. */
  line: string;
  /** For pushes. */
  activity: ActivityChange | undefined;
}

/** The sound events of one request. */
export interface Delivery {
  appId: number;
  /** The Citus shard that holds the app, or null on plain Postgres. */
  shard: number | null;
  /** Whether one of its ids may have to be looked for in the parts. */
  isLate: boolean;
  /** Empty for a backend, which sends no activities or tokens. */
  deviceId: string;
  debug: boolean;
  simulated: boolean;
  events: EventLine[];
  pushTokens: SentToken[];
}

export function linesOf(device: Batch['device'], events: NewEvent[]): EventLine[] {
  const ofDevice = JSON.stringify({
    ...device,
    id: undefined,
    deviceId: device?.id,
    debug: device?.debug ?? false,
  }).slice(1);
  return events.map((event) => {
    const { id, time: at, activityId, kind, state, reference } = event;
    const activity = activityId && kind && state ? { at, activityId, kind, state, reference } : undefined;
    return { id, line: `${JSON.stringify(event).slice(0, -1)},${ofDevice}`, activity };
  });
}

/** Weights are in characters of JSON. */
const TOKEN_WEIGHT = 250;
const MAX_WEIGHT_AN_APP = 16_000_000;

/** Deliveries share a commit whatever their apps. Each Citus shard has its own, and so have the late, which are slow. */
export const DELIVERY_GROUPING: Grouping<Delivery> = {
  partitionOf: ({ shard, isLate }) => (isLate ? `late ${shard}` : shard),
  // With two, one group gathers and travels while the other waits for the disk.
  commitsAPartition: 2,
  weigh: ({ events, pushTokens }) =>
    events.reduce((sum, { line }) => sum + line.length, TOKEN_WEIGHT * pushTokens.length),
  maxWeight: { commit: 2_000_000, app: MAX_WEIGHT_AN_APP, all: 3 * MAX_WEIGHT_AN_APP },
  whenFull: 'Too many events are waiting. Send these again shortly.',
};
