import type { Sql } from 'postgres';
import type { App } from '@/server/model/app';
import type { Outages } from '@/server/platform/outages';
import type { Day } from '@/server/platform/time/days';
import { Zone } from '@/server/platform/time/zone';
import type { State } from '@/server/storage/state';
import type { Storage } from '@/server/storage/storage';

export interface DataVersion {
  /** By the server's clock, so that every view agrees on it. */
  today: Day;
  hasEvents: boolean;
  /** It has events, and all are from debug builds. */
  hasOnlyDebug: boolean;
  conversion: State['conversion'];
  /** Changes whenever the app's reports may have. */
  version: string;
}

/** Cheap enough for an open page to ask every second. */
export async function readDataVersion(
  { sql, outages, storage }: { sql: Sql; outages: Outages; storage: Pick<Storage, 'watch'> },
  app: Pick<App, 'id' | 'timezone' | 'requireSignatures' | 'currency' | 'rates'>,
): Promise<DataVersion> {
  const today = Zone.named(app.timezone).today();
  // The page still opens, so that each card can say why it is empty and another app can be chosen.
  if (outages.isAway(app.id))
    return { today, hasEvents: true, hasOnlyDebug: false, conversion: null, version: 'away' };
  void storage.watch(app.id);
  const [state] = await sql<Omit<DataVersion, 'today'>[]>`
    select changed_at::text as version, conversion, devices > 0 and real_devices = 0 and conversion is null as "hasOnlyDebug",
      devices > 0 or conversion is not null or exists (select from event_queue where app_id = ${app.id} and events is not null) as "hasEvents"
    from storage_states where app_id = ${app.id}`;
  return {
    today,
    hasEvents: state?.hasEvents ?? false,
    hasOnlyDebug: state?.hasOnlyDebug ?? false,
    conversion: state?.conversion ? { done: state.conversion.done, total: state.conversion.total } : null,
    version: JSON.stringify([state?.version, app.requireSignatures, app.currency, app.rates]),
  };
}
