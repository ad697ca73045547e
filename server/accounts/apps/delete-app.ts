import { eq } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { apps } from '@/db/schema/apps';
import type { FoldTrigger } from '@/server/analytics/rollups/scheduler';
import type { AppCache } from '@/server/model/app';

/** Its keys and links go at once. The fold then finds it gone, and deletes its events and rollups. */
export async function deleteApp(
  { db, senders, folds }: { db: Db; senders: AppCache; folds: FoldTrigger },
  appId: number,
): Promise<void> {
  await db.delete(apps).where(eq(apps.id, appId));
  senders.clear();
  folds.wake(appId);
}
