import type { App } from '@/server/model/app';
import { formatDay } from '@/server/platform/time/days';
import type { Snapshot } from '@/server/storage/snapshot';
import { listAlerts } from './alerts/list-alerts';
import type { InsightContext } from './insights/context';
import { experiment } from './insights/experiment';
import { funnel } from './insights/funnel';
import { goals } from './insights/goals';
import { impact } from './insights/impact';
import type { InsightName, InsightQuery } from './insights/insight-query';
import { lift } from './insights/lift';
import { pushes } from './insights/pushes';
import { retention } from './insights/retention';
import { countedSignatures } from './reports/metrics';
import { labelMeant, withLabelsMeant } from './reports/pasted-spaces';

const INSIGHTS = {
  retention,
  lift,
  experiment,
  goals,
  funnel,
  impact,
  alerts: listAlerts,
  pushes,
} satisfies Record<InsightName, (context: InsightContext) => Promise<object>>;

interface InsightMeta {
  from: string;
  to: string;
  timezone: string;
  pendingEvents: number;
  /** The field that tells the rows' segments apart. */
  by?: string;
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
    ...(await withLabelsMeant(snapshot, query)),
    kind: query.kind && (await labelMeant(snapshot, query.kind)),
    goal: query.goal && (await labelMeant(snapshot, query.goal)),
    app,
    snapshot,
    today: zone.today(),
    counted: countedSignatures(app.requireSignatures),
  };
  const found: object & { meta?: object } = await INSIGHTS[insight](context);
  return {
    ...found,
    meta: {
      from: formatDay(query.from),
      to: formatDay(query.to),
      timezone: zone.name,
      pendingEvents,
      by: query.by,
      ...found.meta,
    },
  } as Insight<Name>;
}
