import type { SentToken } from '@/server/push/tokens';
import type { NewEvent } from './new-event';

/** The sound events of one request. */
export interface Delivery {
  appId: number;
  /** The Citus shard that holds the app, or null on plain Postgres. */
  shard: number | null;
  deviceId: string;
  debug: boolean;
  /** `DeviceLabels` as JSON. */
  deviceLabels: string;
  events: NewEvent[];
  pushTokens: SentToken[];
}
