import { FairQueue } from '@/server/platform/fair-queue';
import type { Settings } from '@/server/platform/settings';
import { MAX_ROUNDS } from '@/server/storage/schedule/scheduler';

const EXPORTS_A_TEAM = 3;

/** How many connections each kind of work has, so that none can take another's. */
export const CONNECTIONS = {
  ingest: 8,
  /** Reports and exports hold one only for the moment that it takes to list or fetch a part. */
  reads: 4,
  /** One more than a worker's rounds, for those who wait for a flush. */
  // With one for merges, and one for a request that flushes by itself.
  writes: MAX_ROUNDS + 2,
  other: 8,
};

/** The work that takes turns on one server. Reports do too, in `ReportPool`. */
export interface Turns {
  /** By team, for as long as the file is being sent. */
  exports: FairQueue;
  /** By team. Each holds a connection until it commits. */
  changes: FairQueue;
  /** By link, which leaves a place among the reports for the team's members however popular a link is. */
  shareLinks: FairQueue;
}

export function openTurns({ reportSeconds, querySeconds }: Settings): Turns {
  return {
    exports: new FairQueue({
      running: 10,
      shared: 5,
      runningEach: EXPORTS_A_TEAM,
      waitingEach: 20,
      waitSeconds: 10,
      whenOverLimit: `A team runs ${EXPORTS_A_TEAM} exports at a time. Start this one when another has ended.`,
    }),
    changes: new FairQueue({
      running: CONNECTIONS.other - 3,
      shared: 3,
      runningEach: 2,
      waitingEach: 1000,
      waitSeconds: querySeconds,
      whenOverLimit: "Too many of this team's changes are waiting. Nothing was changed. Try again shortly.",
    }),
    shareLinks: new FairQueue({
      running: Infinity,
      shared: Infinity,
      runningEach: 1,
      waitingEach: 100,
      waitSeconds: reportSeconds,
      whenOverLimit: 'Too many people are using this share link at once. Try again shortly.',
    }),
  };
}
