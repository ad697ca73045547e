import { and, eq, gt } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { alerts } from '@/db/schema/alerts';
import type { App } from '@/server/model/app';
import { traitKeyOf } from '@/server/model/labels/filter';
import { Zone } from '@/server/platform/time/zone';
import { QUIET_DAYS, storeAlert } from '../store-alert';
import type { FoundFlood } from './find-floods';
import { KEY_LABELS, type StoredFlood } from './flood';

const type = 'label_flooded';

/** A flood that goes on widens its alert, and is not sent again for a week. */
export function raiseFlood(
  { db: pool, settings }: { db: Db; settings: { smtpUrl?: string } },
  app: App,
  { values, ...flood }: FoundFlood,
): Promise<void> {
  const day = Zone.named(app.timezone).today();
  return pool.transaction(async (db) => {
    const recent = await db
      .select()
      .from(alerts)
      .where(and(eq(alerts.appId, app.id), eq(alerts.type, type), gt(alerts.day, day - QUIET_DAYS)));
    for (const alert of recent) {
      const known = alert.flood as StoredFlood;
      if (known.label !== flood.label || known.appVersion !== flood.appVersion) continue;
      await db
        .update(alerts)
        .set({ flood: widen(known, flood) })
        .where(eq(alerts.id, alert.id));
      return;
    }
    const key = JSON.stringify([type, flood.label, flood.appVersion, day]);
    await storeAlert({ db, settings }, app, { type, key, day, flood, message: describe(flood, values) });
  });
}

function widen(known: StoredFlood, found: StoredFlood): StoredFlood {
  return {
    ...found,
    eventType: known.eventType === found.eventType ? found.eventType : null,
    from: known.from < found.from ? known.from : found.from,
    to: known.to > found.to ? known.to : found.to,
  };
}

function describe({ label, appVersion }: StoredFlood, values: number): string {
  const trait = traitKeyOf(label);
  const anyone = trait === undefined && label !== 'trait' ? 'Devices have' : 'Devices or your backend have';
  const sender = appVersion === null ? anyone : `App version ${JSON.stringify(appVersion)} has`;
  const what =
    KEY_LABELS[label] ??
    `values of the ${trait === undefined ? 'label' : 'trait'} ${JSON.stringify(trait ?? label)}`;
  return `${sender} sent at least ${values.toLocaleString('en')} new ${what}. They may hold an id or a time. If this goes on, reports that use them will be too large to answer.`;
}
