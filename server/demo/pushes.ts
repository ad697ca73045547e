import { randomUUID } from 'node:crypto';
import type { Query } from '@/db/connect';
import { readLabelSets } from '@/server/model/read-label-sets';
import { MINUTE } from '@/server/platform/time/days';
import { storeOutcomes } from '@/server/push/outcomes';
import { Random, weighted } from './random';

const FAILURES = weighted({ Unregistered: 6, BadDeviceToken: 3, TooManyRequests: 1 });
const MINUTES_AFTER_START = [4, 12, 25];

/** Reports a few updates for each of the sample's activities, as a team with its own sender would. */
export async function reportPushes(sql: Query, appId: number): Promise<void> {
  const events = await sql<{ activityId: string; labels: number; at: number }[]>`
    select activity_id as "activityId", labels, round(date_part('epoch', at) * 1000) as at
    from events where app_id = ${appId} and type = 'activity' order by at`;
  const labelsOf = await readLabelSets(
    sql,
    appId,
    events.map(({ labels }) => labels),
  );
  const starts = events.flatMap(({ activityId, labels, at }) => {
    const { kind = '', state } = labelsOf(labels);
    return state === 'started' ? { activityId, kind, at } : [];
  });
  const random = new Random(1);
  const outcomes = starts.flatMap((start) =>
    MINUTES_AFTER_START.map((minutes) => {
      const reason = random.chance(0.03) ? FAILURES.pick(random) : undefined;
      const status = reason ? ('failed' as const) : ('accepted' as const);
      return {
        ...start,
        id: randomUUID(),
        at: start.at + minutes * MINUTE,
        event: 'update' as const,
        status,
        reason,
        debug: false,
      };
    }),
  );
  await storeOutcomes(sql, appId, { outcomes: outcomes.filter(({ at }) => at < Date.now()) });
}
