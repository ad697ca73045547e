import type { Sql } from 'postgres';
import type { App } from '@/server/model/app';
import type { Outages } from '@/server/platform/outages';
import type { Day } from '@/server/platform/time/days';
import { Zone } from '@/server/platform/time/zone';
import type { FoldWatcher } from '../rollups/scheduler';

export interface DataVersion {
  /** By the server's clock, so that every view agrees on it. */
  today: Day;
  hasEvents: boolean;
  /** It has events, and all are from debug builds. */
  hasOnlyDebug: boolean;
  /** Changes whenever the app's reports may have. */
  version: string;
}

/** Cheap enough for an open page to ask every second. */
export async function readDataVersion(
  { sql, outages, folds }: { sql: Sql; outages: Outages; folds: FoldWatcher },
  app: Pick<App, 'id' | 'timezone' | 'requireSignatures'>,
): Promise<DataVersion> {
  const today = Zone.named(app.timezone).today();
  // The page still opens, so that each card can say why it is empty and another app can be chosen.
  if (outages.isAway(app.id)) return { today, hasEvents: true, hasOnlyDebug: false, version: 'away' };
  void folds.watch(app.id);
  const [state] = await sql<{ version: string | null; hasEvents: boolean; hasReal: boolean }[]>`
    select folded_at as version, exists (select from devices where app_id = ${app.id}) as "hasEvents",
      exists (select from devices where app_id = ${app.id} and not debug) as "hasReal"
    from fold_states where app_id = ${app.id}`;
  return {
    today,
    hasEvents: state?.hasEvents ?? false,
    hasOnlyDebug: state !== undefined && state.hasEvents && !state.hasReal,
    version: `${state?.version}:${app.requireSignatures}`,
  };
}
