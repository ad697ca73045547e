import type { App } from '@/server/model/app';
import { formatDay } from '@/server/platform/time/days';
import type { Snapshot } from '@/server/storage/snapshot';
import { listAlerts } from './alerts/list-alerts';
import type { InsightContext } from './insights/context';
import { experiment } from './insights/experiment';
import { goals } from './insights/goals';
import type { InsightName, InsightQuery } from './insights/insight-query';
import { lift } from './insights/lift';
import { pushes } from './insights/pushes';
import { retention } from './insights/retention';
import { countedSignatures } from './reports/metrics';
import { labelMeant } from './reports/pasted-spaces';

const INSIGHTS = { retention, lift, experiment, goals, alerts: listAlerts, pushes } satisfies Record<
  InsightName,
  (context: InsightContext) => Promise<object>
>;

interface InsightMeta {
  from: string;
  to: string;
  timezone: string;
  pendingEvents: number;
}

export type Insight<Name extends InsightName> = Awaited<ReturnType<(typeof INSIGHTS)[Name]>> & {
  meta: InsightMeta;
};

export async function runInsight<Name extends InsightName>(
  snapshot: Snapshot,
  app: App,
  insight: Name,
  query: InsightQuery,
): Promise<Insight<Name>> {
  const { zone, pendingEvents } = snapshot;
  const context = {
    ...query,
    kind: query.kind && (await labelMeant(snapshot, query.kind)),
    goal: query.goal && (await labelMeant(snapshot, query.goal)),
    snapshot,
    today: zone.today(),
    counted: countedSignatures(app.requireSignatures),
  };
  const found: object = await INSIGHTS[insight](context);
  return {
    ...found,
    meta: { from: formatDay(query.from), to: formatDay(query.to), timezone: zone.name, pendingEvents },
  } as Insight<Name>;
}
