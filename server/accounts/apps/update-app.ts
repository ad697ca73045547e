import { eq } from 'drizzle-orm';
import type { z } from 'zod';
import { apps } from '@/db/schema/apps';
import type { Services } from '@/server/boot/services';
import { type App, noSuchApp } from '@/server/model/app';
import type { appChanges } from './app-input';

export async function updateApp(
  { db, senders, folds }: Pick<Services, 'db' | 'senders' | 'folds'>,
  app: App,
  changes: z.output<typeof appChanges>,
): Promise<App> {
  if (Object.values<unknown>(changes).every((value) => value === undefined)) return app;
  const [updated] = await db.update(apps).set(changes).where(eq(apps.id, app.id)).returning();
  if (!updated) throw noSuchApp();
  senders.clear();
  // The fold notices a new zone, and rebuilds.
  folds.wake(app.id);
  return updated;
}
