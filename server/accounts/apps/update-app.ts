import { eq } from 'drizzle-orm';
import type { z } from 'zod';
import { apps } from '@/db/schema/apps';
import type { Services } from '@/server/boot/services';
import { type App, noSuchApp } from '@/server/model/app';
import type { appChanges } from './app-input';

export async function updateApp(
  { db, senders, folder }: Pick<Services, 'db' | 'senders' | 'folder'>,
  app: App,
  changes: z.output<typeof appChanges>,
): Promise<App> {
  if (Object.values<unknown>(changes).every((value) => value === undefined)) return app;
  const [updated] = await db.update(apps).set(changes).where(eq(apps.id, app.id)).returning();
  if (!updated) throw noSuchApp();
  senders.forget();
  // The fold notices a new zone, and rebuilds.
  folder.wake(app.id);
  return updated;
}
