import { eq } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { apps } from '@/db/schema/apps';

/** Its keys and links go at once. A worker then finds it gone, and deletes its data. */
export async function deleteApp(db: Db, appId: number): Promise<void> {
  await db.delete(apps).where(eq(apps.id, appId));
}
