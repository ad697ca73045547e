import { inTransaction, type Transactable } from '@/db/transaction';
import { erasePushesOfDevice } from '@/server/push/forget-activities';

/** Its pushes and tokens go at once. Its events go in their place in the queue, so later ones are a new device's. */
export function eraseDevice(pool: Transactable, appId: number, deviceId: string): Promise<void> {
  return inTransaction(pool, async (sql) => {
    await erasePushesOfDevice(sql, appId, deviceId);
    await sql`insert into event_queue (app_id, size, erased_device) values (${appId}, 1, ${deviceId})`;
  });
}
