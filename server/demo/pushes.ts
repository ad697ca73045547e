import { randomUUID } from 'node:crypto';
import type { Services } from '@/server/boot/services';
import type { App } from '@/server/model/app';
import { MINUTE } from '@/server/platform/time/days';
import { storeOutcomes } from '@/server/push/outcomes';
import { duck } from '@/server/storage/duckdb/sql';
import { Random, weighted } from './random';

const FAILURES = weighted({ Unregistered: 6, BadDeviceToken: 3, TooManyRequests: 1 });
const MINUTES_AFTER_START = [4, 12, 25];

/** Reports a few updates for each of the sample's activities, as a team with its own sender would. */
export async function reportPushes(
  { sql, reports }: Pick<Services, 'sql' | 'reports'>,
  app: App,
): Promise<void> {
  const starts = await reports.readLatest(app, (snapshot) =>
    snapshot.session.rows<{ activityId: string; kind: string; at: number }>(duck`
      select activityId, kind, time as "at" from ${snapshot.table('events', { types: ['activity'] })}
      where state = 'started' order by time, id`),
  );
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
  await storeOutcomes(sql, app.id, { outcomes: outcomes.filter(({ at }) => at < Date.now()) });
}
