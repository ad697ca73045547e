import type { Query } from '@/db/connect';
import { noSuchApp } from '@/server/model/app';
import { Refusal } from '@/server/platform/refusal';
import { formatDay } from '@/server/platform/time/days';
import { Zone } from '@/server/platform/time/zone';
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
import { readFoldState, rebuildDue } from './rollups/fold-state';
import { countPending } from './rollups/queue';
import { LAYOUT } from './rollups/streams';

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

export interface InsightTask {
  appId: number;
  requireSignatures: boolean;
  insight: InsightName;
  query: InsightQuery;
}

/** `sql` must see one snapshot, as for a report. */
export async function runInsight(
  sql: Query,
  { appId, requireSignatures, insight, query }: InsightTask,
): Promise<Insight<InsightName>> {
  const state = await readFoldState(sql, appId);
  if (!state) throw noSuchApp();
  if (state.layout !== LAYOUT)
    throw new Refusal(
      'unavailable',
      "This app's rollups are being made anew after an upgrade. Try again shortly.",
      { retryAfter: 30 },
    );
  const pendingEvents = (await countPending(sql, appId)) + Number(rebuildDue(state) !== null);
  const zone = Zone.named(state.timezone);
  const context = {
    ...query,
    kind: query.kind && (await labelMeant(sql, appId, query.kind)),
    goal: query.goal && (await labelMeant(sql, appId, query.goal)),
    sql,
    appId,
    state,
    zone,
    today: zone.today(),
    counted: countedSignatures(requireSignatures),
  };
  return {
    ...(await INSIGHTS[insight](context)),
    meta: { from: formatDay(query.from), to: formatDay(query.to), timezone: zone.name, pendingEvents },
  };
}
