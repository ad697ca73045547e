import { eq } from 'drizzle-orm';
import type { z } from 'zod';
import type { Db } from '@/db/connect';
import { apps } from '@/db/schema/apps';
import { rescheduleMails } from '@/server/analytics/weekly/subscriptions';
import { type App, noSuchApp } from '@/server/model/app';
import type { appChanges } from './app-input';
import { keepSignatureRule } from './experiments';

export async function updateApp(db: Db, app: App, changes: z.output<typeof appChanges>): Promise<App> {
  if (Object.values<unknown>(changes).every((value) => value === undefined)) return app;
  if (changes.requireSignatures !== undefined) await keepSignatureRule(db, app.id, app.requireSignatures);
  // Rates into the old currency would give wrong amounts in the new one.
  const isOtherCurrency =
    app.currency !== null && changes.currency !== undefined && changes.currency !== app.currency;
  const rates = changes.rates ?? (isOtherCurrency ? {} : undefined);
  const [updated] = await db
    .update(apps)
    .set({ ...changes, rates })
    .where(eq(apps.id, app.id))
    .returning();
  if (!updated) throw noSuchApp();
  if (updated.timezone !== app.timezone) await rescheduleMails(db, updated);
  return updated;
}
