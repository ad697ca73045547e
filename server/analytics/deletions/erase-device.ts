import { inTransaction, type Transactable } from '@/db/transaction';
import type { FoldTrigger } from '../rollups/scheduler';

/**
 * Unlinks the id at once, and leaves it to the fold to delete the events and take back their counts.
 * Should the id send again, it is a new device.
 */
export async function eraseDevice(
  { sql: pool, folds }: { sql: Transactable; folds: FoldTrigger },
  appId: number,
  deviceId: string,
): Promise<void> {
  await inTransaction(pool, async (sql) => {
    const erased = await sql<{ number: number }[]>`
      update devices set external_id = null where app_id = ${appId} and external_id = ${deviceId} returning number`;
    for (const { number } of erased)
      await sql`insert into fold_queue (app_id, size, erased_device) values (${appId}, 1, ${number})`;
  });
  folds.wake(appId);
}
