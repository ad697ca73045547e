import type { Query } from '@/db/connect';
import type { Projection } from './projection';
import type { Filter } from './selection';
import type { Timeline } from './timeline';

/** What a report needs of one stream. */
export interface StreamRequest extends Projection {
  filters: Filter[];
  withDevices: boolean;
  timeline: Timeline;
}

export interface Scope {
  sql: Query;
  appId: number;
  debug: boolean;
}
