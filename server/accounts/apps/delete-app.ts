import { eq } from 'drizzle-orm';
import { apps } from '@/db/schema/apps';
import type { Services } from '@/server/boot/services';

/** Its keys and links go at once. The fold then finds it gone, and deletes its events and rollups. */
export async function deleteApp(
  { db, senders, folds }: Pick<Services, 'db' | 'senders' | 'folds'>,
  appId: number,
): Promise<void> {
  await db.delete(apps).where(eq(apps.id, appId));
  senders.clear();
  folds.wake(appId);
}
